import { fromPromise } from 'xstate';
import type { Camera } from '../../adapters/types.js';
import type { Gateway } from './gateway.js';
import type { ChartReply } from './reply.js';
import type { Secret } from './secret.js';

// One actor per adapter call. Each chart lists only those that its level may use.

const createAdapterActor = <Extra>(run: (input: { gateway: Gateway } & Extra) => Promise<ChartReply>) =>
  fromPromise<ChartReply, { gateway: Gateway } & Extra>(({ input }) => run(input));

export const verifyPassword = createAdapterActor<{ password: Secret }>(({ gateway, password }) =>
  gateway.verify(password),
);
export const authorize = createAdapterActor(({ gateway }) => gateway.authorize());
export const authenticateOnDevice = createAdapterActor(({ gateway }) => gateway.authenticate());
export const captureSelfie = fromPromise<ChartReply, { gateway: Gateway; camera: Camera }>(
  ({ input, self }) => input.gateway.capture(input.camera, self),
);
export const validateSelfie = createAdapterActor(({ gateway }) => gateway.validate());
export const submitAnswer = createAdapterActor(({ gateway }) => gateway.submit());
export const checkAnswer = fromPromise<ChartReply | undefined, { gateway: Gateway }>(({ input }) =>
  input.gateway.closeAndCheckAnswer(),
);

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
