import { callSafely } from '../../protocol/call-safely.js';
import { toRecord } from '../../protocol/objects.js';
import { createAdapter } from '../camera/create-adapter.js';
import { CameraFault } from '../camera/faults.js';
import { type FrameSource, jpegQuality, patienceMs } from '../camera/source.js';
import type { CameraAdapter } from '../camera/types.js';
import { requireMethods } from '../device-prompt.js';
import { takePhoto } from './take-photo.js';
import type { VisionCameraAdapterOptions, VisionCameraPreview } from './types.js';

/** Level 4 with react-native-vision-camera 5. It opens a camera session of its own, and the app shows its preview. */
export function createVisionCameraAdapter<PreviewOutput>(
  options: VisionCameraAdapterOptions<PreviewOutput>,
): CameraAdapter<VisionCameraPreview<PreviewOutput>> {
  const hint = 'pass VisionCamera of react-native-vision-camera 5';
  requireMethods('visionCamera', options?.visionCamera, ['createCameraSession', 'createPhotoOutput'], hint);
  return createAdapter(sourceOf(options), options);
}

const sourceOf =
  <PreviewOutput>({
    visionCamera,
  }: VisionCameraAdapterOptions<PreviewOutput>): FrameSource<{ readonly previewOutput: PreviewOutput }> =>
  async (session, facing, report) => {
    const isAllowed =
      visionCamera.cameraPermissionStatus === 'authorized' ||
      (await session.during(() => visionCamera.requestCameraPermission()));
    if (isAllowed !== true) throw new CameraFault('camera-denied');

    const inTime = <T>(work: () => Promise<T>) =>
      session.within(patienceMs, new CameraFault('camera-busy'), () =>
        work().catch((error) => {
          throw new CameraFault('camera-busy', toRecord(error).message);
        }),
      );
    const devices = await inTime(() => visionCamera.createDeviceFactory());
    const input =
      devices.getDefaultCamera(facing) ?? devices.getDefaultCamera(facing === 'front' ? 'back' : 'front');
    if (!input) throw new CameraFault('no-camera');
    const native = await inTime(() => visionCamera.createCameraSession(false));

    /** Each runs though another throws. */
    const releases: (() => unknown)[] = [];
    const stop = () => {
      for (const release of releases.splice(0)) callSafely(release, undefined, report);
    };
    releases.push(
      () => native.stop(),
      () => native.configure([]),
    );
    session.onEnd(stop);
    const hold = (release: () => unknown) => {
      releases.push(release);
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

    // The screen's orientation and not the device's, which is anything while a phone lies nearly flat.
    const orientation = visionCamera.createOrientationManager('interface');
    const turn = (upright: string | undefined) => {
      if (upright) photoOutput.outputOrientation = upright;
    };
    turn(orientation.currentOrientation);
    orientation.startOrientationUpdates(turn);
    hold(() => orientation.stopOrientationUpdates());

    let hasStarted = false;
    let markStarted = () => {};
    const started = new Promise<void>((resolve) => {
      markStarted = resolve;
    });
    const lose = (account: string) =>
      session.end(new CameraFault(hasStarted ? 'camera-lost' : 'camera-busy', account));
    for (const subscription of [
      native.addOnStartedListener(() => {
        hasStarted = true;
        markStarted();
      }),
      native.addOnErrorListener(({ message }) => lose(message)),
      native.addOnInterruptionStartedListener(lose),
    ])
      hold(() => subscription.remove());

    const outputs = [
      { output: previewOutput, mirrorMode: 'auto' },
      { output: photoOutput, mirrorMode: 'off' },
    ];
    await inTime(() =>
      native.configure([{ input, outputs, constraints: [{ resolutionBias: photoOutput }] }]),
    );
    await inTime(async () => {
      await native.start();
      // The session may have ended while the camera was starting.
      if (session.hasEnded) callSafely(() => native.stop(), undefined, report);
    });

    return {
      view: { previewOutput },
      // On Android `start` resolves before the camera runs.
      warmUp: () => inTime(() => started),
      takeFrame: (quality) =>
        session.within(patienceMs, new CameraFault('camera-frozen'), () => takePhoto(photoOutput, quality)),
      stop,
    };
  };
