module.exports = {
  preset: '@react-native/jest-preset',
  transform: {
    '^.+\\.(js|ts|tsx)$': ['babel-jest', { presets: ['module:@react-native/babel-preset'] }],
  },
  // The libraries that ship source. The engine is not among them: it loads as it is.
  transformIgnorePatterns: ['node_modules/(?!(@?react-native|expo|nitro-core/|@pagopa/))'],
  // The alias of docs/relid.md, for test/relid.test.js.
  moduleNameMapper: { '^react-native-rdna-client(/.*)?$': 'stepup-engine/relid' },
  setupFilesAfterEnv: ['./test/support/set-up.js'],
  clearMocks: true,
  testTimeout: 300_000,
};
