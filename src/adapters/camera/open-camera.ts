import { toRecord } from '../../protocol/objects.js';
import type { Camera } from '../types.js';
import { CameraFault } from './faults.js';
import type { CaptureSession } from './session.js';
import { cameraTimeoutMs, jpegQuality, maxFrameSide, type OpenCamera } from './source.js';
import type { CameraPreview } from './types.js';

/** On a scale of 0 to 255. It is far below a face in a dim room, and above a sensor that is still starting. */
const minBrightness = 12;
const pollMs = 100;
/** A camera in poor light may give only a few frames a second. */
const frozenMs = 2000;

/** Opens a browser's camera for as long as the session lasts, and ends the session when the camera goes away. */
export async function openCamera(
  session: CaptureSession,
  camera: Camera,
): Promise<OpenCamera<Pick<CameraPreview, 'stream' | 'mirror'>>> {
  const stream = await session.run(() => requestStream(session, camera));
  const [track] = stream.getVideoTracks();
  if (track?.readyState !== 'live') throw new CameraFault('camera-lost');
  track.addEventListener('ended', () => session.end(new CameraFault('camera-lost')));

  const video = play(session, stream);
  const canvas = document.createElement('canvas');
  session.onEnd(() => {
    canvas.width = 0;
  });

  const hasPicture = () =>
    !track.muted && video.readyState >= video.HAVE_CURRENT_DATA && video.videoWidth > 0;
  // Firefox does not count the frames of a stream, so the playback time is used there.
  const readPlaybackPosition = (): number | undefined =>
    video.getVideoPlaybackQuality?.().totalVideoFrames || video.currentTime;
  let last: ReturnType<typeof captureFrame> | undefined;

  function draw(maxSide: number): CanvasRenderingContext2D {
    const scale = Math.min(1, maxSide / Math.max(video.videoWidth, video.videoHeight));
    canvas.width = Math.ceil(video.videoWidth * scale);
    canvas.height = Math.ceil(video.videoHeight * scale);
    const context = canvas.getContext('2d', { willReadFrequently: true });
    if (!context) throw new Error('The browser gave no canvas to draw a frame on.');
    context.drawImage(video, 0, 0, canvas.width, canvas.height);
    return context;
  }

  function isBrightEnough(): boolean {
    const { data } = draw(32).getImageData(0, 0, canvas.width, canvas.height);
    const sum = data.reduce((total, value, index) => (index % 4 === 3 ? total : total + value), 0);
    return sum / (data.length * 0.75) >= minBrightness;
  }

  function captureFrame(quality: number) {
    const url = draw(maxFrameSide).canvas.toDataURL('image/jpeg', quality);
    return { position: readPlaybackPosition(), quality, frame: url.slice(url.indexOf(',') + 1) };
  }

  return {
    // A laptop's camera reports no facing mode, and faces the person whichever camera was requested.
    view: { stream, mirror: track.getSettings().facingMode !== 'environment' },

    async warmUp(needsLight) {
      // Many cameras start with no picture, or with dark ones.
      for (let waited = 0; waited < cameraTimeoutMs; waited += pollMs) {
        await session.sleep(pollMs);
        if (!hasPicture() || video.paused || (needsLight && !isBrightEnough())) continue;
        last = captureFrame(jpegQuality);
        return;
      }
      if (video.paused) throw new CameraFault('camera-frozen');
      throw new CameraFault(hasPicture() ? 'too-dark' : 'camera-busy');
    },

    async takeFrame(quality) {
      for (let waited = 0; waited < frozenMs; waited += pollMs) {
        // A muted or stopped track fires no `ended` event, and would repeat its last picture for ever.
        if (track.readyState !== 'live' || !hasPicture()) throw new CameraFault('camera-lost');
        const now = captureFrame(quality);
        // Identical pictures alone are not a fault. A virtual camera that shows a photo gives them, and judging that
        // is the provider's job.
        const isStuck =
          now.position !== undefined &&
          now.position === last?.position &&
          (quality === last.quality ? now : captureFrame(last.quality)).frame === last.frame;
        if (!video.paused && !isStuck) {
          last = now;
          return now.frame;
        }
        await session.sleep(pollMs);
      }
      throw new CameraFault('camera-frozen');
    },

    stop: () => stopTracks(stream),
  };
}

/** The adapter plays the stream itself, so that a capture does not depend on the host's preview. */
function play(session: CaptureSession, stream: MediaStream): HTMLVideoElement {
  const video = Object.assign(document.createElement('video'), { muted: true, playsInline: true });
  // iOS is reported to freeze a video that is not in the page. A closed shadow root hides this one from the host's
  // styles and selectors.
  const holder = document.body?.appendChild(document.createElement('div'));
  if (holder) {
    holder.style.cssText = 'position:fixed;top:0;left:0;width:1px;height:1px;overflow:hidden;opacity:0';
    holder.inert = true;
    holder.attachShadow({ mode: 'closed' }).append(video);
  }
  video.srcObject = stream;
  video.play().catch((error) => session.end(new CameraFault('camera-frozen', toRecord(error).message)));
  session.onEnd(() => {
    video.srcObject = null;
    holder?.remove();
  });
  return video;
}

async function requestStream(session: CaptureSession, camera: Camera): Promise<MediaStream> {
  const devices: MediaDevices | undefined = globalThis.navigator?.mediaDevices;
  if (!devices?.getUserMedia || typeof document === 'undefined') throw new CameraFault('no-camera-api');
  // These constraints are only preferences, so a device with a single camera uses that one.
  const video = { facingMode: camera === 'back' ? 'environment' : 'user', width: 640, height: 480 };
  const stream = await devices.getUserMedia({ video, audio: false }).catch((error) => {
    throw identifyCameraError(error);
  });
  // Permission may arrive long after a cancel. `onEnd` then stops the tracks at once.
  session.onEnd(() => stopTracks(stream));
  return stream;
}

function stopTracks(stream: MediaStream): void {
  for (const track of stream.getTracks()) track.stop();
}

/**
 * Turns a rejection of getUserMedia into a fault. An unknown error is returned unchanged, and ends as
 * `adapter-error`.
 */
function identifyCameraError(error: unknown): unknown {
  switch (toRecord(error).name) {
    case 'NotAllowedError':
    case 'SecurityError':
      return new CameraFault('camera-denied');
    case 'NotFoundError':
    case 'OverconstrainedError':
      return new CameraFault('no-camera');
    case 'NotSupportedError':
      return new CameraFault('no-camera-api');
    // Firefox says AbortError where Chromium says NotReadableError.
    case 'NotReadableError':
    case 'AbortError':
      return new CameraFault('camera-busy');
    default:
      return error;
  }
}
