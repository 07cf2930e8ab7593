import { calm, createNetwork } from './network.js';
import { createPhone } from './phone.js';

const careful = { action: 'PAY', number: 'right', tries: ['right'], weather: calm };

/** Plays a plan to its end, lets the network heal, and resolves what happened. */
export async function play(bank, plan) {
  const { clock, verifier } = bank;
  const story = { plan, taps: [], passwords: [], cancels: [], impatientTaps: 0, errors: [] };
  const network = createNetwork(verifier, clock);
  const phones = [0, 1].map((device) => createPhone(bank, network, device, story));
  const isBusy = () => !network.isEmpty() || phones.some(({ stepUp }) => stepUp.getSnapshot().attempt);
  const refresh = ({ stepUp }) => stepUp.getNotifications().catch(() => {});
  async function finish() {
    await network.pass(0);
    // Longer than every timeout together: an attempt that outlasts this has no outcome, and fails a rule.
    for (let seconds = 0; seconds < 3000 && isBusy(); seconds += 10) await network.pass(10_000);
  }

  await verifier.unlock('ann');
  bank.judged.length = 0;
  const request = await bank.create(plan);
  try {
    phones.forEach(refresh);
    await network.pass(100);
    const stopWatching = plan.isWatching ? phones.map(({ stepUp }) => stepUp.watch()) : [];

    for (const step of plan.steps) {
      const phone = phones[step.device];
      if (step.type === 'tap') phone.tap(request, step);
      if (step.type === 'refresh') refresh(phone);
      if (step.type === 'withdraw') await bank.withdraw(request.id);
      if (step.type === 'cancel')
        story.cancels.push({
          state: phone.stepUp.getSnapshot().attempt?.state,
          wasTaken: phone.stepUp.cancel(),
        });
      await network.pass(step.thenWait);
    }
    for (const stop of stopWatching) stop();
    await finish();
    for (const phone of phones) phone.calmDown();

    const { deliveries } = network;
    const recorded = deliveries.find(({ step, reply }) => step === 'answer' && reply.ok);
    const wasTold = story.taps.some(({ outcome }) => outcome?.status === 'submitted');
    if (recorded && !wasTold) {
      phones[recorded.device].tap(request, { ...careful, action: recorded.body.action });
      await finish();
      story.tapOnCalmNetwork = story.taps.at(-1);
    }
    const record = await bank.status(request.id);
    return {
      ...story,
      record,
      recorded,
      deliveries: [...deliveries],
      judged: [...bank.judged],
      passwordsLeft: story.passwords.length > 0 ? await bank.passwordsLeft() : undefined,
      numbersLeft: plan.hasNumber ? await numbersLeft(bank, network, request, record) : undefined,
    };
  } finally {
    for (const { stepUp } of phones) stepUp.dispose();
    network.close();
    await bank.withdraw(request.id);
  }
}

/** How many more wrong numbers end the request. Nothing where it has ended, or is about to. */
async function numbersLeft(bank, network, request, record) {
  if (record.status !== 'ACTIVE' || Date.parse(record.expiry_timestamp) < Date.now() + 60_000)
    return undefined;
  const story = { taps: [], passwords: [], errors: [] };
  const phone = createPhone(bank, network, 0, story);
  void phone.stepUp.getNotifications();
  await network.pass(100);
  while (story.taps.length < 4 && (await bank.status(request.id)).status === 'ACTIVE') {
    phone.tap(request, { ...careful, number: 'wrong' });
    await network.pass(2500);
  }
  phone.stepUp.dispose();
  return story.taps.length;
}
