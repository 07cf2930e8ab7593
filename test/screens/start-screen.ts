import { createStepUp } from 'stepup-engine';
import { createApprovals } from 'stepup-engine/screens';
import { createManualClock, createScriptedAdapters } from 'stepup-engine/testing';
import { onTestFinished } from 'vitest';
import { everyLevel, serverStart, settle } from '../support/engine.js';

/** The screens on a real engine with scripted adapters, worked by label as a person would. */
export async function startScreen(script = {}, options = {}, engineOptions = {}) {
  const clock = createManualClock();
  const now = () => serverStart + clock.now();
  const notifications = script.notifications ?? [everyLevel()];
  const { adapters, calls } = createScriptedAdapters({ serverTime: now, ...script, notifications });
  const network = { failure: script.failure };
  const getNotifications = async (call) => {
    if (network.failure) throw network.failure;
    return adapters.server.getNotifications(call);
  };
  const stepUp = createStepUp({
    ...adapters,
    server: { ...adapters.server, getNotifications },
    clock,
    ...engineOptions,
  });
  const [errors, outcomes] = [[], []];
  const approvals = createApprovals({
    stepUp,
    clock,
    now,
    onError: (error) => errors.push(error),
    onOutcome: (outcome) => outcomes.push(outcome),
    ...options,
  });
  onTestFinished(() => {
    approvals.dispose();
    stepUp.dispose();
  });
  const first = approvals.getSnapshot();
  const page = () => approvals.getSnapshot().page;
  async function wait(milliseconds = 500) {
    await settle();
    clock.advance(milliseconds);
    await settle();
  }
  function button(label, cardKey) {
    const { toolbar, cards, notices, buttons } = page();
    const groups = [...cards, ...notices].filter(({ key }) => !cardKey || key === cardKey);
    const found = [...toolbar, ...groups.flatMap((group) => group.buttons), ...buttons].find(
      (one) => one.label === label,
    );
    if (!found) throw new Error(`The page "${page().title}" has no button "${label}".`);
    return found;
  }
  await wait();
  return {
    approvals,
    stepUp,
    clock,
    calls,
    notifications,
    network,
    errors,
    outcomes,
    first,
    page,
    button,
    wait,
    noticeKeys: () => page().notices.map(({ key }) => key),
    cardKeys: () => page().cards.map(({ key, isClosed }) => (isClosed ? `(${key})` : key)),
    async press(label, text) {
      button(label).press(text);
      await wait();
    },
    async list(...items) {
      notifications.splice(0, Infinity, ...items);
      await stepUp.getNotifications().catch(() => {});
      await settle();
    },
  };
}
