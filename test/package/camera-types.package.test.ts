// The camera libraries are installed here and not in the checkout, where their peers would bring in React Native.
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createProject, pack } from '../support/installing.js';

const libraries = [
  'expo-camera@58.0.14',
  'expo-file-system@58.0.17',
  'expo-modules-core@58.2.3',
  'expo@58.1.4',
  'react-native-vision-camera@5.2.3',
  'react-native-nitro-image@0.15.2',
  'react-native-nitro-modules@0.37.2',
  'react-native@0.86.3',
  '@types/react@19',
];

const project = createProject();
beforeAll(() =>
  project.install('--legacy-peer-deps', '--ignore-scripts', pack('.', project.folder), ...libraries),
);
afterAll(project.remove);

// Each `@ts-expect-error` shows that the library's types were found: against `any` it would be unused, and fail.
test("the camera adapters take each library's own types, and their previews fit its views", () => {
  const app = `
    import { Camera, CameraView, type CameraPictureOptions, type CameraViewProps } from 'expo-camera';
    import { File } from 'expo-file-system';
    import { NativePreviewView, VisionCamera } from 'react-native-vision-camera';
    import { createStepUp } from 'stepup-engine';
    import { createExpoCameraAdapter, type ExpoCameraPreview } from 'stepup-engine/adapters/expo-camera';
    import { createVerifierClient } from 'stepup-engine/adapters/http';
    import { createVisionCameraAdapter } from 'stepup-engine/adapters/vision-camera';

    const client = createVerifierClient({ url: '/' });
    const expo = createExpoCameraAdapter({ client, camera: Camera, File });
    const vision = createVisionCameraAdapter({ client, visionCamera: VisionCamera });
    for (const selfie of [expo, vision]) createStepUp({ server: client.server, selfie });

    const [one, other] = [expo.getSnapshot().preview!, vision.getSnapshot().preview!];
    export const views = [
      <CameraView key={one.key} {...one.props} style={{ flex: 1 }} />,
      <NativePreviewView previewOutput={other.previewOutput} style={{ flex: 1 }} />,
    ];

    declare function within<Theirs, Ours extends keyof Theirs>(): void;
    type View = NonNullable<Parameters<ExpoCameraPreview['props']['ref']>[0]>;
    within<CameraViewProps, Exclude<keyof ExpoCameraPreview['props'], 'ref'>>();
    within<CameraPictureOptions, keyof Parameters<View['takePictureAsync']>[0]>();

    // @ts-expect-error
    createExpoCameraAdapter({ client, camera: VisionCamera, File });
    // @ts-expect-error
    createExpoCameraAdapter({ client, camera: Camera, File: CameraView });
    // @ts-expect-error
    createVisionCameraAdapter({ client, visionCamera: Camera });
    // @ts-expect-error
    <NativePreviewView previewOutput={one.props} />;
    // @ts-expect-error
    other.previewOutput.nothing;
  `;
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'preserve',
    jsx: 'react-jsx',
    lib: ['es2022'],
    types: [],
    skipLibCheck: true,
  };
  writeFileSync(
    join(project.folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, files: ['app.tsx'] }),
  );
  writeFileSync(join(project.folder, 'app.tsx'), app);
  expect(project.run(process.execPath, [resolve('node_modules/typescript/bin/tsc')])).toBe('');
});
