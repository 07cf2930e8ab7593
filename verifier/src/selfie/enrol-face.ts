import { assertApproved } from '../enrolment/approval.js';
import { type Enrolment, save } from '../enrolment/enrolment.js';
import { Lockout } from '../locks/lockout.js';
import type { Caller, Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';
import type { Frame } from './provider.js';
import { assertProviderReady, refusalFrom, selfieSettingsOf } from './selfie.js';
import { sealTemplate } from './templates.js';

export async function enrolFace(
  context: Context,
  user: Caller,
  enrolment: Enrolment & { readonly frames: readonly Frame[] },
) {
  const { provider, templateKeys } = selfieSettingsOf(context.settings);
  await assertProviderReady(context);
  const tries = new Lockout(context, user, 'face-enrolment');
  await tries.assertOpen();
  const grant = await assertApproved(context, user, 'face', enrolment);
  // Counted whatever comes of it, since frames that make the provider fail cost it the most.
  await tries.reserve();
  await tries.fail();
  const result = await callHook(context, 'provider.enrol', (signal) =>
    provider.enrol({ frames: enrolment.frames, signal }),
  );
  // An empty template would match everyone in some libraries.
  if (result?.ok !== true || !(result.template?.byteLength > 0)) throw refusalFrom(result);
  const material = sealTemplate(result.template, templateKeys[0], user.id, provider.id);
  return save(
    context,
    user,
    {
      kind: 'face',
      name: enrolment.name || 'Face',
      material,
      externalId: provider.id,
    },
    grant,
  );
}
