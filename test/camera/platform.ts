import { vi } from 'vitest';

/**
 * Stands in for a browser's camera, video and canvas, for the faults and timings that Chromium's fake camera
 * cannot give. A frame is the text that `picture` had when it was drawn.
 */
export function installPlatform() {
  const platform = {
    tracks: [],
    requests: [],
    videos: [],
    /** Members for each new video. */
    video: {},
    picture: () => 'lit',
    brightness: () => 100,
    hasSignal: () => true,
    facingMode: 'user',
    /** Replace it to refuse or to wait. */
    ask: async () => platform.grant(),
    grant() {
      const track = Object.assign(new EventTarget(), {
        readyState: 'live',
        muted: false,
        stop: () => Object.assign(track, { readyState: 'ended' }),
        getSettings: () => ({ facingMode: platform.facingMode }),
      });
      platform.tracks.push(track);
      return { getTracks: () => [track], getVideoTracks: () => [track] };
    },
    isOn: () => platform.tracks.some((track) => track.readyState === 'live'),
  };

  const elements = {
    video() {
      const video = {
        HAVE_CURRENT_DATA: 2,
        videoWidth: 1280,
        videoHeight: 720,
        get readyState() {
          return platform.hasSignal() ? 4 : 0;
        },
        play: async () => {},
        ...platform.video,
      };
      platform.videos.push(video);
      return video;
    },
    canvas() {
      const canvas = {
        getContext: () => ({
          canvas,
          drawImage() {},
          getImageData: () => ({ data: Uint8ClampedArray.of(...Array(3).fill(platform.brightness()), 255) }),
        }),
        toDataURL: (_, quality) => `data:image/jpeg;base64,${platform.picture(canvas, quality)}`,
      };
      return canvas;
    },
  };
  const getUserMedia = (constraints) => {
    platform.requests.push(constraints);
    return platform.ask();
  };
  vi.stubGlobal('navigator', { mediaDevices: { getUserMedia } });
  vi.stubGlobal('document', { createElement: (name) => elements[name]() });
  return platform;
}

export const domError = (name) => new DOMException('From the browser', name);

/** A verifier client that says yes. */
export function createClient(movements = ['turn-left', 'turn-right', 'turn-right']) {
  let count = 0;
  return {
    getSelfieChallenge: vi.fn(async () => ({
      ok: true,
      nonce: `n${++count}`,
      movements,
      expiresInMs: 120_000,
    })),
    proveSelfie: vi.fn(async () => ({ ok: true, proof: 'proof' })),
    enrolFace: vi.fn(async () => ({ ok: true, credential: { kind: 'face' } })),
  };
}

/** One that also guides. A picture is a hint, or the instruction that it obeys. */
export function createGuidingClient(movements = ['turn-left']) {
  let seen = 0;
  const getHint = async ({ frame }) => {
    const hint = /^(no-face|too-dark|face-too-small|several-faces)$/.exec(frame)?.[0];
    return { ok: true, guided: true, ...(hint ? { hint } : { baseline: 'sealed' }) };
  };
  const guidedSelfie = {
    start: vi.fn(async () => {
      seen = 0;
      return { ok: true, guided: true, nonce: 'g1', steps: movements.length };
    }),
    getHint: vi.fn(getHint),
    getEnrolmentHint: vi.fn(getHint),
    advance: vi.fn(async ({ frame }) => {
      if (frame === movements[seen]) seen++;
      if (seen === movements.length) return { ok: true, done: true, digest: 'digest' };
      return { ok: true, done: false, instruction: movements[seen], step: seen + 1, timeLeftMs: 8000 };
    }),
    reportFault: vi.fn(async () => ({ ok: true })),
  };
  return { ...createClient(movements), guidedSelfie };
}
