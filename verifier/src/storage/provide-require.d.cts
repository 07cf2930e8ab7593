export function provideRequire(): Promise<void>;
