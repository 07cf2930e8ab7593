import * as z from 'zod';
import {
  type CredentialUse,
  describeUse,
  parseCredentials,
  type StoredCredential,
  selectCredentialsJson,
  serializeSyncChange,
} from '../credentials/table.js';
import { type AuthLevel, describe } from '../engine.js';
import { type BodyOptions, devicePost } from '../http/device-routes.js';
import { type Operation, type ReplyBody, type Route, type RouteCall, reply } from '../http/route.js';
import { findForUser, prepareFindWith } from '../requests/lifecycle.js';
import type { ProofType } from '../requests/status-record.js';
import { Refusal } from '../runtime/refusals.js';
import type { Store } from '../storage/store.js';
import { judgeRequest, type TapRequest } from './judge-request.js';
import { buildStepProof, requireMethodRule } from './method-proofs.js';
import { type NewProof, storeProof, storeProofWithUse } from './proof-tickets.js';
import {
  actionField,
  buildTap,
  type Tap,
  type TapDependencies,
  type TapFields,
  tapFields,
  type UncheckedTap,
} from './tap.js';

export const proofReply = {
  name: 'Proof',
  ...reply('Good for one answer, by this user, to this notification, with this action.', {
    proof: z.string(),
  }),
};

type BodySchema = z.ZodObject | z.ZodDiscriminatedUnion<readonly z.ZodObject[]>;

function addTapFields(input: BodySchema): z.ZodType {
  const extend = ({ shape }: z.ZodObject) => z.object({ action: actionField, ...shape }).extend(tapFields);
  if (input instanceof z.ZodObject) return extend(input);
  const [first, ...rest] = input.options.map(extend);
  return z.discriminatedUnion(input.def.discriminator, [first as z.ZodObject, ...rest]);
}

interface Step<Input, Schema> extends Operation<Schema>, BodyOptions, Pick<TapRequest, 'isIdempotent'> {
  /** The step's own fields. Those of every tap are added. */
  readonly input: Input;
  /** Lists all the frames in a body, in the order in which the device signed them. */
  readonly listFrames?: (body: z.output<Input>) => readonly Uint8Array[];
  /** Whether the body is, or leads to, an enrolled key's own signature. */
  readonly isSelfSigned?: (body: z.output<Input>) => boolean;
  /** Names the step of a method that a level-2 body is for. Each other level is one built-in step. */
  readonly readStepName?: (body: z.output<Input>) => string;
  readonly handle: (tap: Tap, body: z.output<Input>) => Promise<ReplyBody<Schema>>;
}

const stepsByLevel: Partial<Record<AuthLevel, string>> = { 1: 'password', 3: 'device', 4: 'selfie' };

/** Builds the routes that lead to a proof, and issues the proof when the person has passed. */
export class Proofs {
  readonly #deps: TapDependencies;
  readonly lifetimeMs: number;

  constructor(deps: TapDependencies) {
    this.#deps = deps;
    this.lifetimeMs = deps.proofLifetimeMs;
  }

  /** Makes the route of one step, whose path ends in `name`. Its handler runs only after `judgeRequest`. */
  step<Input extends BodySchema, Schema extends z.ZodObject>(
    name: string,
    level: AuthLevel,
    step: Step<Input, Schema>,
  ): Route {
    const { listFrames, isSelfSigned, isIdempotent, readStepName, handle, ...operation } = step;
    return devicePost(`/device/notifications/:id/${name}`, {
      ...operation,
      input: addTapFields(step.input) as z.ZodType<z.output<Input> & TapFields>,
      handle: async (call, body, json) => {
        const pressed = await readTap(call, body.action, level === 3 || body.requestSignature !== undefined);
        const unchecked = admitTap(this.#deps, pressed, level, readStepName?.(body) ?? stepsByLevel[level]);
        const signed = { step: name, fields: body, json, frames: listFrames?.(body) };
        const request = { ...signed, isSelfSigned: isSelfSigned?.(body), isIdempotent };
        return judgeRequest(this.#deps, unchecked, request, (tap) => handle(tap, body));
      },
    });
  }

  /** `store` is the transaction that records the method's success, where there is one. */
  async issue(store: Store, tap: Tap, proofType: ProofType, credentialId?: string) {
    return { proof: await storeProof(store, this.#buildProof(tap, proofType, credentialId)) };
  }

  /** Like `issue`, but it also records the credential's use, and refuses where that was revoked meanwhile. */
  async issueWithCredential(store: Store, tap: Tap, credential: StoredCredential, use?: CredentialUse) {
    const { id, kind } = credential;
    const proof = await storeProofWithUse(
      store,
      this.#buildProof(tap, kind === 'face' ? 'selfie' : kind, id),
      describeUse(id, use?.signCount, serializeSyncChange(credential, use)),
    );
    if (proof) return { proof };
    const message = 'The credential was revoked, or used elsewhere, during the check.';
    throw new Refusal('not-verified', message, { detail: 'credential-changed' });
  }

  #buildProof(tap: Tap, proofType: ProofType, credentialId: string | undefined): NewProof {
    const { binding, signature, methodStep } = tap;
    // The evidence has no use for the signature over a password or a code, whose nonce is a salted hash of that secret.
    const isSecret = proofType === 'password' || proofType === 'custom';
    const data = { proofType, credentialId, signature: isSecret ? undefined : signature };
    if (methodStep) return buildStepProof(this.#deps, tap, data, methodStep);
    return { binding, data, expiresAt: Date.now() + this.lifetimeMs };
  }
}

const findWithCredentials = prepareFindWith((database, { key }) => selectCredentialsJson(database, key));

/** Where the request will need the user's credentials, one query reads them with the notification. */
async function readTap(call: RouteCall, action: string, needsCredentials: boolean): Promise<UncheckedTap> {
  if (!needsCredentials) return buildTap(call, await findForUser(call, call.id), action);
  const { extra, ...notification } = await findWithCredentials(call, call.id, {});
  return { ...buildTap(call, notification, action), credentials: parseCredentials(extra) };
}

/**
 * Refuses a button that does not ask for what this route proves. A higher level does not include a lower one, and a
 * level's route serves a method only as one of its steps.
 */
function admitTap(deps: TapDependencies, tap: UncheckedTap, level: AuthLevel, step = ''): UncheckedTap {
  const { action, authlevel, method } = tap.action;
  if (method && requireMethodRule(deps, tap).steps.has(step)) return { ...tap, methodStep: step };
  if (authlevel === level && level !== 2) return tap;
  const fault =
    method || authlevel === level
      ? `has no method with the step ${describe(step)}`
      : `has authlevel ${authlevel}; this route proves ${level}`;
  throw new Refusal('refused', `The action ${describe(action)} ${fault}.`, { detail: 'wrong-method' });
}
