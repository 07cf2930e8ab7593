import { type PublicKeyCredentialCreationOptionsJSON, startRegistration } from '@simplewebauthn/browser';
import { toRecord } from '../../protocol/objects.js';
import { requireMethods } from '../device-prompt.js';
import { clientHint, enrolmentRefusal, runEnrolmentStep } from '../device-proof.js';
import type { EnrolledCredential, Enrolment, Verdict, VerifierClient } from '../http/types.js';
import { whileAvailable } from './availability.js';
import { dialogTimeoutMs, dismissCeremony, readCeremonyError } from './ceremony.js';
import { notePasskey } from './known-passkeys.js';

/**
 * Options of `enrolWebAuthn`. An authenticator that is enrolled already is refused with the detail `already-enrolled`.
 */
export interface WebAuthnEnrolment extends Enrolment {
  /** From `createVerifierClient`. */
  readonly client: Pick<VerifierClient, 'startWebAuthnEnrolment' | 'finishWebAuthnEnrolment'>;
}

/**
 * Makes a credential on this device's platform authenticator and gives it to the verifier. Call it from a
 * click. It rejects only where the verifier gives no verdict, or the page's domain does not fit its `rpId`.
 *
 * @example
 * ```ts
 * import { enrolWebAuthn } from 'stepup-engine/adapters/webauthn';
 *
 * export async function onEnrolClick(code: string) {
 *   const result = await enrolWebAuthn({ client, approval: code, name: 'Work laptop' });
 *   return result.ok ? 'Enrolled' : result.message;
 * }
 * ```
 */
export async function enrolWebAuthn(
  options: WebAuthnEnrolment,
): Promise<Verdict<{ readonly credential: EnrolledCredential }>> {
  const methods = ['startWebAuthnEnrolment', 'finishWebAuthnEnrolment'];
  requireMethods('client', options?.client, methods, clientHint);
  return (
    (await whileAvailable(options.signal, (signal) => enrol({ ...options, signal }))) ??
    enrolmentRefusal('unsupported', 'This browser has no platform authenticator that verifies its user.')
  );
}

async function enrol({ client, approval, name, signal }: WebAuthnEnrolment) {
  const start = await runEnrolmentStep(signal, () =>
    client.startWebAuthnEnrolment({ approval, name, signal }),
  );
  if (!start.ok) return start;
  const made = await runEnrolmentStep(signal, () => register(start.options), dismissCeremony);
  if (!made.ok) return made;
  const { registration } = made;
  return runEnrolmentStep(signal, () =>
    client.finishWebAuthnEnrolment({ nonce: start.nonce, registration, signal }),
  );
}

async function register(serverOptions: object) {
  const given = serverOptions as PublicKeyCredentialCreationOptionsJSON;
  const optionsJSON: PublicKeyCredentialCreationOptionsJSON = {
    ...given,
    timeout: dialogTimeoutMs,
    // Level 3 requires this device's own authenticator and a verified person, even if the server did not ask for
    // them.
    authenticatorSelection: {
      ...given.authenticatorSelection,
      authenticatorAttachment: 'platform',
      userVerification: 'required',
    },
  };
  try {
    const registration = await startRegistration({ optionsJSON });
    // It is noted before it is sent, because the reply may be lost.
    notePasskey([registration.id]);
    return { ok: true, registration } as const;
  } catch (error) {
    if (toRecord(error).name === 'InvalidStateError') {
      notePasskey(given.excludeCredentials?.map(({ id }) => id) ?? []);
      return enrolmentRefusal('refused', 'This authenticator is enrolled already.', 'already-enrolled');
    }
    return enrolmentRefusal(
      readCeremonyError(error),
      `The browser made no credential (${toRecord(error).name}).`,
    );
  }
}
