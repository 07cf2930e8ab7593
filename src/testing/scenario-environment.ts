import type { InspectionEvent } from 'xstate';
import type { StepUpOptions } from '../engine/options.js';
import { defaultTimeouts as timeouts } from '../machines/parts/tap.js';
import { isObject, toRecord } from '../protocol/objects.js';
import { buildNotification } from './build-notification.js';
import { describeEarlierEvents } from './chart-graph.js';
import type { Driver } from './driver.js';
import type { Scenario, ScenarioSetup, ScenarioStep } from './scenario.js';
import { createScenarioClock } from './scenario-clock.js';
import { createScriptedAdapters, type ScenarioCall, type ScriptedCall } from './scripted-adapters.js';
import { flushMicrotasks, pollUntil } from './waiting.js';

/** Spaces at both ends and letters outside ASCII: a UI that trims or normalises a password fails on it. */
export const samplePassword = ' pa\u0308ss Wörd ';

const serverStart = Date.UTC(2030, 0, 1);
const lifetimeMs = 3_600_000;
const mountMs = 100;
const adapterByLevel = ['none', 'password', 'custom', 'device', 'selfie'] as const;

/**
 * Tells a level's chart what happened before the tap, just before it reads its input. A driver can then play every path
 * with one tap, and need not know how to leave one outcome and tap again.
 */
function addEarlierEvents(actor: object, setup: ScenarioSetup): void {
  const { input } = toRecord(toRecord(actor).options);
  if (isObject(input) && 'authlevel' in input) Object.assign(input, describeEarlierEvents(setup));
}

/** Sets up one scenario: a notification, adapters whose calls wait to be settled, and a manual clock. */
export function createScenarioEnvironment(
  { authlevel, setup }: Pick<Scenario, 'authlevel' | 'setup'>,
  inspect: (event: InspectionEvent) => void,
  patienceMs: number,
  number?: string,
) {
  const time = createScenarioClock();
  const notification = buildNotification({
    authlevel,
    numberDigits: number?.length,
    expiresAt: serverStart + lifetimeMs,
  });
  const { adapters, calls } = createScriptedAdapters({
    notifications: [notification],
    serverTime: () => serverStart + time.now(),
    verify: 'wait',
    authorize: 'wait',
    authenticate: 'wait',
    capture: 'wait',
    validate: 'wait',
    submit: 'wait',
    checkAnswer: 'wait',
  });

  let wasListed: true | undefined;
  let wasButtonMissing = false;
  let isInspected = false;
  const options: StepUpOptions = {
    ...adapters,
    // A watch waits on this server for ever, so it sets no timer that could be mistaken for the attempt's.
    server: {
      ...adapters.server,
      async getNotifications(call) {
        wasListed = true;
        return { ...(await adapters.server.getNotifications(call)), version: 'only' };
      },
      waitForChange: () => new Promise(() => time.dropLatest()),
    },
    // The other levels' adapters stay, so that a fallback to one of them would show.
    ...(setup === 'no-adapter' && { [adapterByLevel[authlevel]]: undefined }),
    clock: time.clock,
    inspect(event) {
      isInspected = true;
      if (event.type === '@xstate.actor') addEarlierEvents(event.actorRef, setup);
      inspect(event);
    },
    timeouts,
    maxPasswordAttempts: 3,
  };

  const settled = new Set<ScriptedCall<ScenarioCall>>();
  async function waitForCall(name: ScenarioCall): Promise<ScriptedCall<ScenarioCall>> {
    const call = await pollUntil(
      () => calls.slice(-1).find((last) => last.name === name && !settled.has(last)),
      patienceMs,
    );
    if (!call) throw new Error(`Expected a call of ${name}, and none came.`);
    settled.add(call);
    return call;
  }

  async function tap(driver: Driver): Promise<void> {
    const id = notification.notification_uuid;
    await (number ? driver.tap(id, 'YES', { number }) : driver.tap(id, 'YES'));
  }

  /**
   * An expired request leaves the snapshot, so a screen that lists on mount gets time to draw it before the clock
   * jumps.
   */
  async function tapAfterExpiry(driver: Driver): Promise<void> {
    if (await pollUntil(() => wasListed, Math.min(patienceMs, mountMs))) await flushMicrotasks();
    time.sleep(lifetimeMs + 1);
    await tap(driver).catch((error) => {
      if (!wasListed || calls.length > 0) throw error;
      wasButtonMissing = true;
    });
  }

  async function act(step: ScenarioStep, driver: Driver): Promise<void> {
    switch (step.type) {
      case 'tap':
        return setup === 'expired' ? tapAfterExpiry(driver) : tap(driver);
      case 'enterPassword':
        return driver.enterPassword(samplePassword);
      case 'confirmSelfie':
        return driver.confirmSelfie(step.confirm);
      case 'cancel':
      case 'dispose':
        return driver[step.type]();
      case 'expire':
        time.sleep(lifetimeMs);
        return time.fireExpiry();
      case 'wait': {
        const delays = {
          promptTimeout: timeouts.prompt,
          networkTimeout: timeouts.network,
          backOff: time.timers()[0],
        };
        return time.advance(delays[step.delay] ?? 0);
      }
      case 'pass':
        return (await waitForCall(step.call)).resolve();
      case 'pending':
        return (await waitForCall(step.call)).resolve(null);
      case 'refuse':
        return (await waitForCall(step.call)).resolve(step.refusal);
      case 'throw':
        return (await waitForCall(step.call)).reject(new Error(`Scripted failure of ${step.call}`));
    }
  }

  return {
    options,
    calls,
    number,
    timers: time.timers,
    /** Whether the screen had no button for an expired request, which is as good as refusing the tap. */
    wasButtonMissing: () => wasButtonMissing,
    /** Whether the setup is in effect after the tap. Earlier events need a driver that passes `inspect` on. */
    isSetUp: () => isInspected || Object.keys(describeEarlierEvents(setup)).length === 0,
    /** Makes one step happen, and lets the engine react to it. */
    async perform(step: ScenarioStep, driver: Driver): Promise<void> {
      await act(step, driver);
      await flushMicrotasks();
    },
  };
}
