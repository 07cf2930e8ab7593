import type { CameraAdapterOptions, Guidance } from '../camera/types.js';
import type { Camera } from '../types.js';

/** The part of a mounted `CameraView` that the adapter uses. */
export interface ExpoCameraView {
  takePictureAsync(options: {
    base64: true;
    exif: false;
    quality: number;
    shutterSound: false;
  }): Promise<{ readonly uri: string; readonly base64?: string | undefined } | undefined>;
  pausePreview(): Promise<void>;
}

/** Options of `createExpoCameraAdapter`. */
export interface ExpoCameraAdapterOptions extends CameraAdapterOptions {
  /**
   * `Camera` of `expo-camera`. On Android, frames have the camera's nearest size to 640 by 480.
   *
   * expo-camera decides by gravity which side of a picture is up, so a phone that lies flat may send frames that are
   * sideways or upside down. The reference face provider finds the upright side, and a provider of your own must too.
   */
  readonly camera: { requestCameraPermissionsAsync(): Promise<{ readonly granted: boolean }> };
  /**
   * `File` of `expo-file-system`. expo-camera writes each picture to the cache folder, and this deletes it. If a
   * deletion fails, the capture ends as `adapter-error`.
   */
  readonly File: new (
    uri: string,
  ) => { delete(): void };
}

/**
 * Show it as `<CameraView key={preview.key} {...preview.props} />`: pictures come from that view. Mount it only while
 * there is a preview, because on iOS the camera stops only when the view unmounts.
 */
export interface ExpoCameraPreview extends Guidance {
  /** Differs for each capture, so that each gets a new view. */
  readonly key: number;
  /** The props for the `CameraView`. You may add a `style`, but do not override any of these. */
  readonly props: {
    readonly ref: (view: ExpoCameraView | null) => void;
    readonly facing: Camera;
    readonly mirror: false;
    readonly pictureSize: string;
    readonly animateShutter: false;
    readonly onCameraReady: () => void;
    readonly onMountError: (event: { readonly message: string }) => void;
  };
}
