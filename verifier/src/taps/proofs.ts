import * as z from 'zod';
import { type CredentialUse, markUsed, type StoredCredential, setSynced } from '../credentials/table.js';
import { type AuthLevel, describe } from '../engine.js';
import { type BodyOptions, devicePost } from '../http/device-routes.js';
import { type Operation, type ReplyBody, type Route, reply } from '../http/route.js';
import { proofPurpose } from '../locks/lockout.js';
import { findForUser } from '../requests/lifecycle.js';
import type { ProofType } from '../requests/status-record.js';
import { Refusal } from '../runtime/refusals.js';
import type { Store } from '../storage/store.js';
import { ticketKind } from '../storage/tickets.js';
import type { Signature } from './evidence.js';
import { judgeRequest, type TapRequest } from './judge-request.js';
import {
  actionField,
  buildTap,
  type Tap,
  type TapDependencies,
  type TapFields,
  tapFields,
  type UncheckedTap,
} from './tap.js';

export interface Proof {
  readonly proofType: ProofType;
  readonly credentialId?: string | undefined;
  readonly signature?: Signature | undefined;
}

export const proofTickets = ticketKind<Proof>(proofPurpose);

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
  readonly handle: (tap: Tap, body: z.output<Input>) => Promise<ReplyBody<Schema>>;
}

/** Builds the routes of a method's steps, and issues the proof when the method has passed. */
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
    const { listFrames, isSelfSigned, isIdempotent, handle, ...operation } = step;
    return devicePost(`/device/notifications/:id/${name}`, {
      ...operation,
      input: addTapFields(step.input) as z.ZodType<z.output<Input> & TapFields>,
      handle: async (call, body, json) => {
        const unchecked = buildTap(call, await findForUser(call, call.id), body.action);
        assertLevel(unchecked, level);
        const signed = { step: name, fields: body, json, frames: listFrames?.(body) };
        const request = { ...signed, isSelfSigned: isSelfSigned?.(body), isIdempotent };
        return judgeRequest(this.#deps, unchecked, request, (tap) => handle(tap, body));
      },
    });
  }

  /** `store` is the transaction that records the method's success, where there is one. */
  async issue(store: Store, { binding, signature }: Tap, proofType: ProofType, credentialId?: string) {
    // The evidence has no use for a password's signature, whose nonce is a salted hash of the password.
    const proof = { proofType, credentialId, signature: proofType === 'password' ? undefined : signature };
    return { proof: await store.tickets.issue(proofTickets, binding, proof, Date.now() + this.lifetimeMs) };
  }

  /** The credential's row stays locked until the commit, so a revocation either comes first or voids the proof. */
  async issueWithCredential(transaction: Store, tap: Tap, credential: StoredCredential, use?: CredentialUse) {
    const { id, kind } = credential;
    if (!(await markUsed(transaction, id, use?.signCount))) {
      const message = 'The credential was revoked, or used elsewhere, during the check.';
      throw new Refusal('not-verified', message, { detail: 'credential-changed' });
    }
    if (use && use.isSynced !== credential.isSynced) await setSynced(transaction, credential, use.isSynced);
    return this.issue(transaction, tap, kind === 'face' ? 'selfie' : kind, id);
  }
}

/** A higher level does not include a lower one: a method proves only the actions that name it. */
function assertLevel({ action: { action, authlevel } }: UncheckedTap, level: AuthLevel): void {
  if (authlevel === level) return;
  const message = `The action ${describe(action)} has authlevel ${authlevel}; this route proves ${level}.`;
  throw new Refusal('refused', message, { detail: 'wrong-method' });
}
