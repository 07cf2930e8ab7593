// A person in front of Chromium's fake camera, who does what the page tells them.
//
// The person sees only the page's instruction, never the server's challenge.
// So that a busy machine cannot make them late, the page's timers wait until the camera shows the pose.
//
//   const camera = createFakeCamera();
//   const browser = await launchChromium(camera.args);
//   await camera.watch(page);            // before page.goto
//   camera.cast(people.owner);           // from face-media.ts; then click through the page
import { code, createCameraFile } from './camera-file.js';

/** Runs in the page. It observes getUserMedia and the videos, and changes nothing but when a timer fires. */
function observe({ bits, barWidth }) {
  const log = { requests: [], tracks: [] };
  window.cameraLog = log;
  const { getUserMedia } = MediaDevices.prototype;
  MediaDevices.prototype.getUserMedia = async function (constraints) {
    log.requests.push(constraints);
    const stream = await getUserMedia.call(this, constraints);
    log.tracks.push(...stream.getTracks());
    return stream;
  };

  const videos = new Set();
  const srcObject = Object.getOwnPropertyDescriptor(HTMLMediaElement.prototype, 'srcObject');
  Object.defineProperty(HTMLMediaElement.prototype, 'srcObject', {
    ...srcObject,
    set(stream) {
      videos.add(this);
      srcObject.set.call(this, stream);
    },
  });
  const playing = () => [...videos].filter((video) => video.srcObject?.active && !video.paused);

  function poseIn(video) {
    const context = new OffscreenCanvas(bits * barWidth, 2).getContext('2d');
    context.drawImage(video, 0, 0);
    const { data } = context.getImageData(0, 1, bits * barWidth, 1);
    let number = 0;
    for (let bit = 0; bit < bits; bit++) if (data[(bit + 0.5) * barWidth * 4 + 1] > 128) number |= 1 << bit;
    return number;
  }

  /** Reads what `<stepup-approvals>` says in English, or else the page's `data-instruction`. */
  function readInstruction() {
    const shown = document.querySelector('stepup-approvals')?.shadowRoot?.querySelector('.instruction');
    const side = /^Turn.* (left|right)$/.exec(shown?.textContent ?? '')?.[1];
    return side ? `turn-${side}` : document.querySelector('[data-instruction]')?.dataset.instruction;
  }

  const { setTimeout: start, clearTimeout: stop } = window;
  const pending = new Set();
  window.clearTimeout = (id) => {
    pending.delete(id);
    stop(id);
  };
  window.setTimeout = (callback, ms, ...args) => {
    const id = start(async () => {
      while (playing().length > 0) {
        const pose = await window.strikePose(readInstruction() ?? 'look-straight');
        if (playing().every((video) => poseIn(video) === pose)) break;
        await new Promise((resolve) => start(resolve, 30));
      }
      if (pending.delete(id)) callback(...args);
    }, ms);
    pending.add(id);
    return id;
  };
}

export function createFakeCamera() {
  const { args, show, remove } = createCameraFile();
  let person = {};

  return {
    args,
    remove,

    /** Puts the person in front of a page. */
    async watch(page) {
      await page.exposeFunction('strikePose', (instruction) => show(person[instruction] ?? 'dark'));
      // tsx and esbuild may wrap inner functions in a helper that the page lacks.
      await page.addInitScript(`{ const __name = (value) => value; (${observe})(${JSON.stringify(code)}); }`);
    },

    /** Sets the shot for each instruction. For one that is left out, the picture is black. */
    cast(shots) {
      person = shots;
    },
  };
}

/** What a watched page asked of getUserMedia, and the `readyState` of each track that it got. */
export const cameraUse = (page) =>
  page.evaluate(() => ({
    requests: window.cameraLog.requests,
    tracks: window.cameraLog.tracks.map((track) => track.readyState),
  }));
