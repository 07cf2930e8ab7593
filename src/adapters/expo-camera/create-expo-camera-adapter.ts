import { throwInvalidOption } from '../../protocol/error.js';
import { toRecord } from '../../protocol/objects.js';
import { createAdapter } from '../camera/create-adapter.js';
import { CameraFault } from '../camera/faults.js';
import { cameraTimeoutMs, type FrameSource } from '../camera/source.js';
import type { CameraAdapter } from '../camera/types.js';
import { requireMethods } from '../device-prompt.js';
import type { ExpoCameraAdapterOptions, ExpoCameraPreview, ExpoCameraView } from './types.js';

let captureCount = 0;

/**
 * Creates a level-4 adapter on expo-camera. The app mounts the view that the snapshot's `preview` describes.
 *
 * @example
 * ```ts
 * import { Camera } from 'expo-camera';
 * import { File } from 'expo-file-system';
 * import { createExpoCameraAdapter } from 'stepup-engine/adapters/expo-camera';
 *
 * const selfie = createExpoCameraAdapter({ client, camera: Camera, File });
 * ```
 */
export function createExpoCameraAdapter(options: ExpoCameraAdapterOptions): CameraAdapter<ExpoCameraPreview> {
  requireMethods('camera', options?.camera, ['requestCameraPermissionsAsync'], "pass expo-camera's Camera");
  if (typeof options.File !== 'function') throwInvalidOption('File', options.File, "expo-file-system's File");
  return createAdapter(createFrameSource(options), options);
}

const createFrameSource =
  ({ camera, File }: ExpoCameraAdapterOptions): FrameSource<Pick<ExpoCameraPreview, 'key' | 'props'>> =>
  async (session, facing, report) => {
    const { granted } = await session.run(() => camera.requestCameraPermissionsAsync());
    if (granted !== true) throw new CameraFault('camera-denied');

    let view: ExpoCameraView | null = null;
    let isStopped = false;
    let markReady = () => {};
    const ready = new Promise<void>((resolve) => {
      markReady = resolve;
    });

    // On Android this releases the camera at once. On iOS it is released when the view unmounts, at the app's next
    // render.
    async function pause(): Promise<void> {
      try {
        await view?.pausePreview();
      } catch (error) {
        // If the view has been unmounted meanwhile, the camera is released and the error does not matter.
        if (view) report(error);
      }
    }
    function stop(): void {
      if (!isStopped) void pause();
      isStopped = true;
    }
    session.onEnd(stop);

    /** Runs to completion even after the session has ended, so that a late picture's file is deleted too. */
    async function takePicture(quality: number): Promise<string> {
      if (!view) throw new CameraFault('camera-lost', 'The CameraView is not mounted.');
      // With `exif`, Android leaves the pixels on their side. Either way gravity decides which side is up, and no
      // option changes that, so a phone that lies flat may give a turned picture. The provider finds the upright.
      const picture = await view
        .takePictureAsync({ base64: true, exif: false, quality, shutterSound: false })
        .catch((error) => {
          throw new CameraFault('camera-lost', toRecord(error).message);
        });
      try {
        // On the web the `uri` is the picture itself.
        if (picture?.uri && !picture.uri.startsWith('data:')) new File(picture.uri).delete();
      } catch (error) {
        // Throwing ends the capture, so that no more files pile up. If it has already ended, nobody catches the
        // error.
        if (session.hasEnded) report(error);
        throw error;
      }
      if (!picture?.base64) throw new CameraFault('camera-lost', 'The CameraView gave no picture.');
      return picture.base64.replace(/^data:[^,]*,/, '');
    }

    const props: ExpoCameraPreview['props'] = {
      ref(mounted) {
        view = mounted;
      },
      facing,
      mirror: false,
      // A preset on iOS. Android takes the nearest size that it has.
      pictureSize: '640x480',
      animateShutter: false,
      onCameraReady: () => (isStopped ? void pause() : markReady()),
      onMountError: ({ message }) => session.end(new CameraFault('camera-busy', message)),
    };
    const notReady = new CameraFault('camera-busy', 'Is a CameraView mounted with `preview.props`?');
    return {
      view: { key: ++captureCount, props: Object.freeze(props) },
      warmUp: () => session.runWithTimeout(cameraTimeoutMs, notReady, () => ready),
      takeFrame: (quality) =>
        session.runWithTimeout(cameraTimeoutMs, new CameraFault('camera-frozen'), () => takePicture(quality)),
      stop,
    };
  };
