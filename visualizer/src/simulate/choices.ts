import { type CallName, describeStep, exploreChart, type ScenarioStep, type Vertex } from '../engine.js';
import type { Play } from './simulate.js';

const starts = new Map<string, Vertex | undefined>();

/** What can happen next, according to the chart itself. */
export function choicesAfter({ authlevel, setup, steps }: Play): ScenarioStep[] {
  const key = `${authlevel} ${setup}`;
  if (!starts.has(key)) starts.set(key, exploreChart(authlevel, setup)[0]);
  let vertex = starts.get(key);
  for (const taken of steps) {
    vertex = vertex?.edges.find(({ step }) => describeStep(step) === describeStep(taken))?.to;
  }
  return vertex?.edges.map(({ step }) => step) ?? [];
}

const calls: Record<CallName, { readonly who: string; readonly passes: string }> = {
  verify: { who: 'The password check', passes: 'Right password' },
  authorize: { who: "The app's check", passes: 'The check passes' },
  authenticate: { who: 'Device authentication (LDA)', passes: 'LDA passes' },
  capture: { who: 'The camera', passes: 'Selfie taken' },
  validate: { who: 'The liveness test', passes: 'Live, and the same person' },
  submit: { who: 'The server', passes: 'Answer recorded' },
};

const refusals: Record<string, string> = {
  'wrong-password': 'Wrong password',
  'attempts-exhausted': 'No attempts left',
  'not-verified': 'LDA fails',
  'user-cancelled': 'Prompt dismissed',
  'system-cancelled': 'Closed by the system',
  expired: 'Says it has expired',
};

const waits = {
  promptTimeout: 'Prompt times out',
  networkTimeout: 'Network times out',
  backOff: 'Back-off ends',
};

const person = 'The person';

/** A step as a button: the heading that it goes under, and its caption. */
export function captionOf(step: ScenarioStep): readonly [who: string, what: string] {
  switch (step.type) {
    case 'tap':
      return [person, 'Tap Approve'];
    case 'enterPassword':
      return [person, 'Enter a password'];
    case 'confirmSelfie':
      return [person, step.confirm ? 'Consent to a selfie' : 'Decline'];
    case 'pass':
      return [calls[step.call].who, calls[step.call].passes];
    case 'throw':
      return [calls[step.call].who, step.call === 'submit' ? 'No reply' : 'Adapter throws'];
    case 'refuse': {
      const { reason, attemptsLeft } = step.refusal;
      const words =
        refusals[reason] ?? reason.replace(/^./, (first) => first.toUpperCase()).replaceAll('-', ' ');
      return [calls[step.call].who, attemptsLeft === undefined ? words : `${words}, ${attemptsLeft} left`];
    }
    case 'wait':
      return ['Time', waits[step.delay]];
    case 'expire':
      return ['Time', 'Request expires'];
    case 'cancel':
      return ['The app', 'Cancel'];
    case 'dispose':
      return ['The app', 'Dispose'];
  }
}

/** Whether the step moves the attempt towards a submitted answer. */
export const leadsOn = (step: ScenarioStep) =>
  ['tap', 'enterPassword', 'pass'].includes(step.type) ||
  (step.type === 'confirmSelfie' && step.confirm) ||
  (step.type === 'wait' && step.delay === 'backOff');

export const setupNames = {
  ready: 'Everything is ready',
  'no-adapter': 'The adapter is missing',
  expired: 'The request has expired',
} as const;
