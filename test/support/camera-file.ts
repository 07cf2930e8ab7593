// Chromium plays a y4m file in a loop and reads each frame from disk anew, so rewriting the file changes what the
// real getUserMedia delivers.
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Shot, transcode } from './face-media.js';

const [width, height, loopLength] = [640, 480, 3];
const header = `YUV4MPEG2 W${width} H${height} F15:1 Ip A1:1 C420jpeg\n`;
const frameTag = 'FRAME\n';
const frameBytes = width * height * 1.5;
/** The top rows of each frame spell the number of the pose in black and white bars, for the page to read. */
export const code = { bits: 10, barWidth: 8, rows: 4 };
const codeBytes = code.rows * width;

export type Sight = 'dark' | (Shot & { readonly isPhoto?: boolean });

function pixelsOf(shot: Sight): Buffer {
  if (shot === 'dark') {
    const frame = Buffer.alloc(frameBytes, 128).fill(16, 0, width * height);
    return Buffer.concat(Array(loopLength).fill(frame));
  }
  const format = ['-pix_fmt', 'yuv420p', '-f', 'rawvideo'];
  // A photo is one frame for ever; a person is a few frames of their clip.
  const filter = `${shot.isPhoto ? 'loop=-1:1,' : ''}scale=${width}:${height}`;
  return transcode(shot, ['-vf', filter, '-frames:v', String(loopLength), ...format]);
}

function barsOf(number: number): Buffer {
  const row = Buffer.alloc(width, 16);
  for (let bit = 0; bit < code.bits; bit++)
    if ((number >> bit) & 1) row.fill(235, bit * code.barWidth, (bit + 1) * code.barWidth);
  return Buffer.concat(Array(code.rows).fill(row));
}

export function createCameraFile() {
  const folder = mkdtempSync(join(tmpdir(), 'stepup-camera-'));
  const path = join(folder, 'camera.y4m');
  const file = openSync(path, 'w');
  const decoded = new Map<Sight, Buffer>();
  let shown: Sight | undefined;
  let poseNumber = 0;

  function load(shot: Sight): Buffer {
    const pixels = decoded.get(shot) ?? pixelsOf(shot);
    decoded.set(shot, pixels);
    return pixels;
  }

  /** Gives the number that the bars spell. */
  function show(shot: Sight): number {
    if (shot === shown) return poseNumber;
    shown = shot;
    poseNumber = (poseNumber % (2 ** code.bits - 1)) + 1;
    const starts = Array.from(
      { length: loopLength },
      (_, frame) => header.length + frame * (frameTag.length + frameBytes) + frameTag.length,
    );
    starts.forEach((start, frame) => {
      writeSync(file, frameTag, start - frameTag.length);
      writeSync(file, load(shot), frame * frameBytes + codeBytes, frameBytes - codeBytes, start + codeBytes);
    });
    // The number goes last, so that a frame with the new number is whole.
    for (const start of starts) writeSync(file, barsOf(poseNumber), 0, codeBytes, start);
    return poseNumber;
  }
  writeSync(file, header, 0);
  show('dark');

  return {
    /** For `launchChromium`. They also grant the permission. */
    args: [
      '--use-fake-device-for-media-stream',
      '--use-fake-ui-for-media-stream',
      `--use-file-for-fake-video-capture=${path}`,
    ],

    load,
    show,

    remove() {
      closeSync(file);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
