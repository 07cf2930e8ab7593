import type { AnyActorRef } from 'xstate';

// An adapter may run a chart of its own as a child of the actor that called it. That chart then uses the engine's clock
// and appears in its inspector. The key is the call's signal, which survives a wrapper that copies the call.
const actors = new WeakMap<AbortSignal, AnyActorRef>();

export function setCallingActor(signal: AbortSignal, actor: AnyActorRef): void {
  actors.set(signal, actor);
}

/** Returns the actor that made an adapter call, or `undefined` if no chart made it. */
export const findCallingActor = (signal: AbortSignal): AnyActorRef | undefined => actors.get(signal);
