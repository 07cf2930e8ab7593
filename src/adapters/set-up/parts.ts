import { requireMethods } from '../device-prompt.js';
import type { SetUpOffer } from '../http/set-up.js';
import type { EnrolledCredential, Enrolment, Verdict } from '../http/types.js';
import type { DeviceSetUpOptions, FacePart, KeyPart, LazyPart, SetUpPart } from './types.js';

/** One part that both the verifier and this device can do. */
export interface Step {
  readonly part: SetUpPart;
  readonly kind: EnrolledCredential['kind'];
  readonly isDone: boolean;
  enrol(enrolment: Enrolment): Promise<Verdict>;
}

/** Finds the steps of a set-up, in order. */
export type FindSteps = (offer: SetUpOffer, signal: AbortSignal | undefined) => Promise<Step[]>;

/** Checks a part at once, or when it has loaded. A load that fails is tried again at the next use. */
function toLoader<Part extends object>(
  name: string,
  given: LazyPart<Partial<Part>> | undefined,
  methods: readonly string[],
  hint: string,
): (() => Promise<Part>) | undefined {
  if (given === undefined) return undefined;
  function check(part: Partial<Part>): Part {
    requireMethods(name, part, methods, hint);
    return part as Part;
  }
  let loaded = typeof given === 'function' ? undefined : check(given);
  return async () => (loaded ??= check(await (given as () => Part | Promise<Part>)()));
}

export function readParts({ client, signer, device, selfie }: DeviceSetUpOptions): FindSteps {
  const keyMethods = ['enrol', 'isEnrolled'];
  const loadSigner = toLoader<KeyPart>('signer', signer, keyMethods, "pass the client's own signer");
  const deviceHint = 'pass what createWebAuthnAdapter or createSigningAdapter returns';
  const loadDevice = toLoader<KeyPart>('device', device, keyMethods, deviceHint);
  const loadSelfie = toLoader<FacePart>('selfie', selfie, ['enrol'], 'pass a camera or liveness adapter');

  return async ({ kinds, passkeyIds, hasFace }, signal) => {
    const steps: Step[] = [];
    async function addKey(part: SetUpPart, kind: Step['kind'], key: KeyPart) {
      if (!kinds.includes(kind) || (await key.isSupported?.()) === false) return;
      const isDone = await key.isEnrolled({ client, passkeyIds, signal });
      steps.push({ part, kind, isDone, enrol: (enrolment) => key.enrol({ ...enrolment, client }) });
    }
    if (loadSigner && kinds.includes('software-key'))
      await addKey('signer', 'software-key', await loadSigner());
    const key = await loadDevice?.();
    if (key) await addKey('device', key.kind ?? 'device-key', key);
    // The face belongs to the user and not to the device, so the camera is loaded only to enrol one.
    if (loadSelfie && kinds.includes('face')) {
      const enrol: Step['enrol'] = async (enrolment) => (await loadSelfie()).enrol(enrolment);
      steps.push({ part: 'face', kind: 'face', isDone: hasFace, enrol });
    }
    return steps;
  };
}
