import { type AnyActorRef, fromPromise } from 'xstate';
import type { Camera } from '../../adapters/types.js';
import type { Gateway } from './gateway.js';
import type { ChartReply } from './reply.js';
import type { Secret } from './secret.js';

// One actor per adapter call. Each chart lists only those that its level may use.

const createAdapterActor = <Extra, Output = ChartReply>(
  run: (input: { gateway: Gateway } & Extra, self: AnyActorRef) => Promise<Output>,
) => fromPromise<Output, { gateway: Gateway } & Extra>(({ input, self }) => run(input, self));

export const verifyPassword = createAdapterActor<{ password: Secret }>(({ gateway, password }) =>
  gateway.verify(password),
);
export const authorize = createAdapterActor(({ gateway }) => gateway.authorize());
export const authenticateOnDevice = createAdapterActor(({ gateway }) => gateway.authenticate());
export const captureSelfie = createAdapterActor<{ camera: Camera }>(({ gateway, camera }, self) =>
  gateway.capture(camera, self),
);
export const validateSelfie = createAdapterActor(({ gateway }, self) => gateway.validate(self));
export const submitAnswer = createAdapterActor(({ gateway }) => gateway.submit());
export const checkAnswer = createAdapterActor(({ gateway }) => gateway.closeAndCheckAnswer());

type GatewayArgs = { context: { gateway: Gateway } };

/** The input of an actor that needs nothing else. */
export const withGateway = ({ context }: GatewayArgs) => ({ gateway: context.gateway });

export const withCamera = ({
  context,
  event,
}: GatewayArgs & { event: { type: string; camera?: Camera } }) => ({
  gateway: context.gateway,
  camera: event.camera ?? 'front',
});
