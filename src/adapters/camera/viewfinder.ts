import type { Frame } from '../http/types.js';
import type { CaptureSession } from './session.js';
import type { OpenCamera } from './source.js';
import type { CameraSnapshot, Guidance } from './types.js';

interface ViewfinderOptions<View> {
  readonly session: CaptureSession;
  openCamera(): Promise<OpenCamera<View>>;
  publish(snapshot: CameraSnapshot<View & Guidance>): void;
}

/**
 * A chart's only way to the camera and the screen. It keeps the frames in private fields, so that no event or snapshot
 * can hold one. Its methods never reject: a failure ends the session, and the chart then gets `cameraFailed`.
 */
export class Viewfinder<View extends object = object> {
  readonly #options: ViewfinderOptions<View>;
  readonly #framesByStep: Frame[][] = [];
  #camera: OpenCamera<View> | undefined;
  #shown: string | undefined;

  constructor(options: ViewfinderOptions<View>) {
    this.#options = options;
    options.session.onEnd(() => this.removeFrames());
  }

  open(steps: number): Promise<void> {
    return this.#run(async () => {
      this.#camera = await this.#options.openCamera();
      this.show({ instruction: 'look-straight', step: 0, steps });
    });
  }

  warmUp(needsLight: boolean): Promise<void> {
    return this.#run(async () => this.#camera?.warmUp(needsLight));
  }

  /** Takes a frame, and keeps it until `removeFrames`. */
  takeFrame(quality: number, step = 0): Promise<void> {
    return this.#run(async () => {
      const frame = await this.#camera?.takeFrame(quality);
      if (frame !== undefined) this.#framesByStep[step] = [...(this.#framesByStep[step] ?? []), frame];
    });
  }

  /** Hands over the frames that were taken, grouped by step. */
  removeFrames(): Frame[][] {
    return this.#framesByStep.splice(0);
  }

  /** Guidance arrives several times a second. Only changes are published, so that a screen reader does not repeat it. */
  show(guidance: Guidance): void {
    const text = JSON.stringify(guidance);
    if (!this.#camera || text === this.#shown || this.#options.session.hasEnded) return;
    this.#shown = text;
    const preview = { ...this.#camera.view, ...guidance };
    Object.freeze(preview);
    this.#options.publish({ status: 'capturing', preview });
  }

  /** Turns the camera off, and shows that the verifier is being asked. */
  close(): Promise<void> {
    return this.#run(async () => {
      this.#camera?.stop();
      this.#options.publish({ status: 'checking' });
    });
  }

  toJSON(): string {
    return '[camera]';
  }

  #run(work: () => Promise<void>): Promise<void> {
    const { session } = this.#options;
    return session.run(work).catch((error) => session.end(error));
  }
}
