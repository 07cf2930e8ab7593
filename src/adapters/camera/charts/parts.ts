import { type AnyEventObject, fromPromise } from 'xstate';
import type { CaptureGateway, RequestName } from '../capture-gateway.js';
import type { Outcome, Reply } from '../exchange.js';
import type { LinkSpeed } from '../link-speed.js';
import type { Viewfinder } from '../viewfinder.js';

/** What every chart of a capture is given. The gateway and the viewfinder hide their secrets from an inspector. */
export interface Tools {
  readonly gateway: CaptureGateway;
  readonly viewfinder: Viewfinder;
  readonly link: LinkSpeed;
  readonly stepMs: number;
  /** Whether the client has the guided calls. The verifier may still lack them. */
  readonly canGuide: boolean;
}

export interface WithTools {
  readonly tools: Tools;
}

/** The camera can fail in any state. Only the outermost chart is told, and leaving its state stops the others. */
export type CameraEvent = { readonly type: 'cameraFailed' };

/** The output of a child chart. */
export interface Ending {
  readonly outcome: Outcome;
  readonly isGuided?: boolean | undefined;
}

type EventArgs = { readonly event: AnyEventObject };

/** Reads the output of the request or the final state that has just finished. */
export const readReply = ({ event }: EventArgs): Reply => event.output;

export const isAccepted = (args: EventArgs) => readReply(args).outcome === 'accepted';
export const isGuided = (args: EventArgs) => Boolean(readReply(args).isGuided);
export const canGuide = ({ context }: { readonly context: WithTools }) => context.tools.canGuide;

/** Returns what is left of an interval that began at `startedAt`. A clock that was set back does not lengthen it. */
export const measureTimeLeft = ({ gateway }: Tools, startedAt: number, intervalMs: number) =>
  Math.min(intervalMs, Math.max(0, startedAt + intervalMs - gateway.now()));

/** Builds an actor's input from the chart's tools and some fixed fields. */
export const withTools =
  <const Fields extends object>(fields: Fields) =>
  ({ context }: { readonly context: WithTools }) => ({ tools: context.tools, ...fields });

export const sendOnce = fromPromise<Reply, WithTools & { readonly name: RequestName }>(({ input }) =>
  input.tools.gateway.send(input.name),
);

export const openCamera = fromPromise<void, WithTools & { readonly steps: number }>(({ input }) =>
  input.tools.viewfinder.open(input.steps),
);

export const warmUp = fromPromise<Pick<Reply, 'endedAt'>, WithTools & { readonly needsLight: boolean }>(
  async ({ input: { tools, needsLight } }) => {
    await tools.viewfinder.warmUp(needsLight);
    return { endedAt: tools.gateway.now() };
  },
);

export const takeFrame = fromPromise<void, WithTools & { readonly quality: number; readonly step?: number }>(
  ({ input }) => input.tools.viewfinder.takeFrame(input.quality, input.step),
);
