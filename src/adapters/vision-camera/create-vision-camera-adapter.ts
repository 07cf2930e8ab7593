import { callSafely } from '../../protocol/call-safely.js';
import { toRecord } from '../../protocol/objects.js';
import { createAdapter } from '../camera/create-adapter.js';
import { CameraFault } from '../camera/faults.js';
import { cameraTimeoutMs, type FrameSource, jpegQuality } from '../camera/source.js';
import type { CameraAdapter } from '../camera/types.js';
import { requireMethods } from '../device-prompt.js';
import { takePhoto } from './take-photo.js';
import type { VisionCameraAdapterOptions, VisionCameraPreview } from './types.js';

/**
 * Creates a level-4 adapter on react-native-vision-camera 5. It opens its own camera session, and the app shows the
 * preview.
 *
 * @example
 * ```ts
 * import { VisionCamera } from 'react-native-vision-camera';
 * import { createVisionCameraAdapter } from 'stepup-engine/adapters/vision-camera';
 *
 * const selfie = createVisionCameraAdapter({ client, visionCamera: VisionCamera });
 * ```
 */
export function createVisionCameraAdapter<PreviewOutput>(
  options: VisionCameraAdapterOptions<PreviewOutput>,
): CameraAdapter<VisionCameraPreview<PreviewOutput>> {
  const hint = 'pass VisionCamera of react-native-vision-camera 5';
  requireMethods('visionCamera', options?.visionCamera, ['createCameraSession', 'createPhotoOutput'], hint);
  return createAdapter(createFrameSource(options), options);
}

const createFrameSource =
  <PreviewOutput>({
    visionCamera,
  }: VisionCameraAdapterOptions<PreviewOutput>): FrameSource<{ readonly previewOutput: PreviewOutput }> =>
  async (session, facing, report) => {
    const isAllowed =
      visionCamera.cameraPermissionStatus === 'authorized' ||
      (await session.run(() => visionCamera.requestCameraPermission()));
    if (isAllowed !== true) throw new CameraFault('camera-denied');

    const withTimeLimit = <T>(work: () => Promise<T>) =>
      session.runWithTimeout(cameraTimeoutMs, new CameraFault('camera-busy'), () =>
        work().catch((error) => {
          throw new CameraFault('camera-busy', toRecord(error).message);
        }),
      );
    const devices = await withTimeLimit(() => visionCamera.createDeviceFactory());
    const input =
      devices.getDefaultCamera(facing) ?? devices.getDefaultCamera(facing === 'front' ? 'back' : 'front');
    if (!input) throw new CameraFault('no-camera');
    const nativeSession = await withTimeLimit(() => visionCamera.createCameraSession(false));

    /** Each one runs even if another throws. */
    const cleanUps: (() => unknown)[] = [];
    const stop = () => {
      for (const cleanUp of cleanUps.splice(0)) callSafely(cleanUp, undefined, report);
    };
    cleanUps.push(
      () => nativeSession.stop(),
      () => nativeSession.configure([]),
    );
    session.onEnd(stop);
    const addCleanUp = (cleanUp: () => unknown) => {
      cleanUps.push(cleanUp);
      if (session.hasEnded) stop();
    };

    const previewOutput = visionCamera.createPreviewOutput();
    const photoOutput = visionCamera.createPhotoOutput({
      targetResolution: { width: 480, height: 640 },
      containerFormat: 'jpeg',
      quality: jpegQuality,
      // `speed` throws on a camera that lacks it.
      qualityPrioritization: 'balanced',
    });

    // This follows the screen's orientation, because the device's is arbitrary while a phone lies nearly flat.
    const orientation = visionCamera.createOrientationManager('interface');
    const setOrientation = (upright: string | undefined) => {
      if (upright) photoOutput.outputOrientation = upright;
    };
    setOrientation(orientation.currentOrientation);
    orientation.startOrientationUpdates(setOrientation);
    addCleanUp(() => orientation.stopOrientationUpdates());

    let hasStarted = false;
    let markStarted = () => {};
    const started = new Promise<void>((resolve) => {
      markStarted = resolve;
    });
    const endWithFault = (platformMessage: string) =>
      session.end(new CameraFault(hasStarted ? 'camera-lost' : 'camera-busy', platformMessage));
    for (const subscription of [
      nativeSession.addOnStartedListener(() => {
        hasStarted = true;
        markStarted();
      }),
      nativeSession.addOnErrorListener(({ message }) => endWithFault(message)),
      nativeSession.addOnInterruptionStartedListener(endWithFault),
    ])
      addCleanUp(() => subscription.remove());

    const outputs = [
      { output: previewOutput, mirrorMode: 'auto' },
      { output: photoOutput, mirrorMode: 'off' },
    ];
    await withTimeLimit(() =>
      nativeSession.configure([{ input, outputs, constraints: [{ resolutionBias: photoOutput }] }]),
    );
    await withTimeLimit(async () => {
      await nativeSession.start();
      // The session may have ended while the camera was starting.
      if (session.hasEnded) callSafely(() => nativeSession.stop(), undefined, report);
    });

    return {
      view: { previewOutput },
      // On Android `start` resolves before the camera runs.
      warmUp: () => withTimeLimit(() => started),
      takeFrame: (quality) =>
        session.runWithTimeout(cameraTimeoutMs, new CameraFault('camera-frozen'), () =>
          takePhoto(photoOutput, quality),
        ),
      stop,
    };
  };
