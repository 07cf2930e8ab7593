import type { CameraAdapterOptions, Guidance } from '../camera/types.js';
import type { Camera } from '../types.js';

// The parts of react-native-vision-camera 5 and react-native-nitro-image that the adapter uses.

interface Disposable {
  dispose(): void;
}

interface Subscription {
  remove(): void;
}

interface Image extends Disposable {
  readonly width: number;
  readonly height: number;
  mirrorHorizontallyAsync(): Promise<Image>;
  resizeAsync(width: number, height: number): Promise<Image>;
  toEncodedImageDataAsync(format: 'jpg', quality: number): Promise<{ readonly buffer: ArrayBuffer }>;
}

export interface PhotoOutput {
  outputOrientation: string;
  capturePhoto(
    settings: { flashMode: 'off'; enableShutterSound: false },
    callbacks: Record<never, never>,
  ): Promise<Disposable & { readonly isMirrored: boolean; toImageAsync(): Promise<Image> }>;
}

interface CameraSession {
  configure(
    connections: {
      input: unknown;
      outputs: { output: unknown; mirrorMode: string }[];
      constraints: unknown[];
    }[],
  ): Promise<unknown>;
  start(): Promise<void>;
  stop(): Promise<void>;
  addOnStartedListener(listener: () => void): Subscription;
  addOnErrorListener(listener: (error: Error) => void): Subscription;
  addOnInterruptionStartedListener(listener: (reason: string) => void): Subscription;
}

/** Options of `createVisionCameraAdapter`. */
export interface VisionCameraAdapterOptions<PreviewOutput = unknown> extends CameraAdapterOptions {
  /**
   * `VisionCamera` of `react-native-vision-camera` 5. It needs `react-native-nitro-modules` and
   * `react-native-nitro-image`. Each photo is turned to match the screen, and is scaled and encoded in memory.
   */
  readonly visionCamera: {
    readonly cameraPermissionStatus: string;
    requestCameraPermission(): Promise<boolean>;
    createDeviceFactory(): Promise<{ getDefaultCamera(position: Camera): unknown }>;
    createCameraSession(enableMultiCam: false): Promise<CameraSession>;
    createPreviewOutput(): PreviewOutput;
    createPhotoOutput(options: {
      targetResolution: { width: number; height: number };
      containerFormat: 'jpeg';
      quality: number;
      qualityPrioritization: 'balanced';
    }): PhotoOutput;
    createOrientationManager(source: 'interface'): {
      readonly currentOrientation: string | undefined;
      startOrientationUpdates(listener: (orientation: string) => void): void;
      stopOrientationUpdates(): void;
    };
  };
}

/**
 * Show it as `<NativePreviewView previewOutput={preview.previewOutput} />`. The adapter runs a camera session of its
 * own, so mount no `<Camera>` meanwhile.
 */
export interface VisionCameraPreview<PreviewOutput = unknown> extends Guidance {
  readonly previewOutput: PreviewOutput;
}
