import type { StoredCredential } from '../credentials/table.js';
import { toRecord } from '../engine.js';
import type { EnrolmentFields, Enrolments, Grant } from '../enrolment/enrolments.js';
import type { Call } from '../http/route.js';
import { deleteCounter } from '../locks/counters.js';
import { type LockLimits, Lockout } from '../locks/lockout.js';
import { Refusal, type RefusalFields } from '../runtime/refusals.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Store } from '../storage/store.js';
import type { Proofs } from '../taps/proofs.js';
import type { Tap } from '../taps/tap.js';
import type { BiometricRefusal } from './provider.js';
import { openTemplate, sealTemplate } from './templates.js';

// This is the part of level 4 that is the same whether the device sends frames or runs a vendor's session.

interface FaceDependencies extends Runtime {
  readonly proofs: Proofs;
  readonly enrolments: Enrolments;
  readonly lockLimits: LockLimits;
}

/** What the routes of every kind of capture need. */
export interface Level4Dependencies extends Pick<FaceDependencies, 'hooks' | 'proofs' | 'enrolments'> {
  readonly faces: Faces;
}

/** Copies only a known reason and a short code, so that nothing else of a provider's reply can leak. */
export function sanitizeRefusal(result: unknown): BiometricRefusal {
  const { reason, detail } = toRecord(result);
  return {
    ok: false,
    reason: reason === 'face-mismatch' || reason === 'liveness-failed' ? reason : 'unusable',
    ...(typeof detail === 'string' && /^[\w-]{1,60}$/.test(detail) && { detail }),
  };
}

export function toRefusal(
  result: unknown,
  count?: RefusalFields,
  unusable = 'The frames could not be judged.',
) {
  const { reason, detail } = sanitizeRefusal(result);
  const fields = { ...count, ...(detail && { detail }) };
  if (reason === 'face-mismatch') return new Refusal(reason, 'The face is not the expected one.', fields);
  if (reason === 'liveness-failed') return new Refusal(reason, 'The liveness test failed.', fields);
  return new Refusal('not-verified', unusable, { detail: 'unusable', ...fields });
}

/** Counts, proves and stores faces. Every kind of capture shares its three counters. */
export class Faces {
  /** Failed checks. */
  readonly attempts: Lockout;
  /** Challenges and sessions since the last pass. Otherwise, asking until a challenge fits a recording would be free. */
  readonly challenges: Lockout;
  /** Tries at enrolling a face since the last success. */
  readonly enrolmentTries: Lockout;
  readonly #deps: FaceDependencies;

  constructor(deps: FaceDependencies) {
    const { attempts, lockMs } = deps.lockLimits;
    // Each start may cost the operator a vendor's fee. A cancel or a denied camera uses one too, so there are more.
    const starts = { attempts: 2 * attempts, lockMs };
    this.attempts = new Lockout(deps, { method: 'selfie', attempts, lockMs, voidsProofs: true });
    this.challenges = new Lockout(deps, { method: 'selfie-challenge', ...starts });
    // To the person, both locks on enrolment are the same.
    const detail = 'enrolment-locked';
    this.enrolmentTries = new Lockout(deps, { method: 'face-enrolment', detail, ...starts });
    this.#deps = deps;
  }

  /** Decrypts an enrolled face, and refuses with `message` where no key opens it. */
  requireTemplate({ caller }: Call, face: StoredCredential, keys: readonly Uint8Array[], message: string) {
    const template = openTemplate(face.material, keys, caller.id, face.externalId ?? '');
    if (template) return template;
    const detail = 'template-unreadable';
    this.#deps.log({ level: 'error', event: detail, userId: caller.id, credentialId: face.id });
    throw new Refusal('not-enrolled', message, { detail });
  }

  /** Asks a provider for its verdict, under one attempt. `unusable` is the message where it could judge nothing. */
  async verify(
    tap: Tap,
    face: StoredCredential,
    ask: (signal: AbortSignal) => Promise<{ readonly ok: boolean }>,
    unusable?: string,
  ) {
    const result = await this.attempts.reserveFor(tap, () => this.#deps.hooks.call('provider.verify', ask));
    if (result?.ok !== true) throw toRefusal(result, await this.attempts.fail(tap), unusable);
    return this.pass(tap, face);
  }

  async pass(tap: Tap, face: StoredCredential): Promise<{ proof: string }> {
    const { proofs } = this.#deps;
    const proof = await this.attempts.pass(tap, (transaction) =>
      proofs.issueWithCredential(transaction, tap, face),
    );
    await this.challenges.clear(tap);
    return proof;
  }

  async requireApproval(call: Call, fields: EnrolmentFields): Promise<Grant> {
    await this.enrolmentTries.assertUnlocked(call);
    return this.#deps.enrolments.requireApproval(call, 'face', fields);
  }

  /** Encrypts a face and stores it in place of any earlier one. `prepare` runs in the same transaction. */
  save(
    call: Call,
    { name, template, key, externalId, grant }: NewFace,
    prepare?: (transaction: Store) => Promise<void>,
  ) {
    const material = sealTemplate(template, key, call.caller.id, externalId);
    const face = { kind: 'face', name: name || 'Face', material, externalId } as const;
    return this.#deps.enrolments.save(call, face, grant, async (transaction) => {
      await prepare?.(transaction);
      await deleteCounter(transaction, call.caller.key, this.enrolmentTries.rule.method);
    });
  }
}

interface NewFace {
  readonly name: string | undefined;
  readonly template: Uint8Array;
  readonly key: Uint8Array;
  readonly externalId: string;
  readonly grant: Grant;
}
