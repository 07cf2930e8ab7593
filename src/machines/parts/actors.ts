import { fromPromise } from 'xstate';
import type { Camera } from '../../adapters/types.js';
import type { Gateway } from './gateway.js';
import type { Reply } from './reply.js';
import type { Secret } from './secret.js';
import type { Step } from './types.js';

// One actor per adapter call. Each chart lists only those that its level may use.

const call = <Extra>(run: (input: { gateway: Gateway } & Extra) => Promise<Reply>) =>
  fromPromise<Reply, { gateway: Gateway } & Extra>(({ input }) => run(input));

export const verifyPassword = call<{ password: Secret }>(({ gateway, password }) => gateway.verify(password));
export const authorize = call(({ gateway }) => gateway.authorize());
export const authenticateOnDevice = call(({ gateway }) => gateway.authenticate());
export const captureSelfie = call<{ camera: Camera }>(({ gateway, camera }) => gateway.capture(camera));
export const validateSelfie = call(({ gateway }) => gateway.validate());
export const submitAnswer = call(({ gateway }) => gateway.submit());

/** The input of an actor that needs nothing else. */
export const withGateway = ({ context }: Step) => ({ gateway: context.gateway });
