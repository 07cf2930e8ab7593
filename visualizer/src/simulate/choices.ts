import {
  describeStep,
  exploreChart,
  type ScenarioCall,
  type ScenarioSetup,
  type ScenarioStep,
  type Vertex,
} from '../engine.js';
import type { Simulation } from './simulate.js';

const initialVertices = new Map<string, Vertex | undefined>();

/** Lists the steps that the chart allows after those already taken. */
export function listNextSteps({ authlevel, setup, steps }: Simulation): ScenarioStep[] {
  const key = `${authlevel} ${setup}`;
  if (!initialVertices.has(key)) initialVertices.set(key, exploreChart(authlevel, setup)[0]);
  let vertex = initialVertices.get(key);
  for (const taken of steps) {
    vertex = vertex?.edges.find(({ step }) => describeStep(step) === describeStep(taken))?.to;
  }
  return vertex?.edges.map(({ step }) => step) ?? [];
}

const callCaptions: Record<ScenarioCall, { readonly heading: string; readonly passCaption: string }> = {
  verify: { heading: 'The password check', passCaption: 'Right password' },
  authorize: { heading: "The app's check", passCaption: 'The check passes' },
  authenticate: { heading: 'Device authentication (LDA)', passCaption: 'LDA passes' },
  capture: { heading: 'The camera', passCaption: 'Selfie taken' },
  validate: { heading: 'The liveness test', passCaption: 'Live, and the same person' },
  submit: { heading: 'The server', passCaption: 'Answer recorded' },
  checkAnswer: { heading: 'The server, asked about the request', passCaption: 'Earlier answer recorded' },
};

const refusalCaptions: Record<string, string> = {
  'wrong-password': 'Wrong password',
  'attempts-exhausted': 'No attempts left',
  'not-verified': 'LDA fails',
  'user-cancelled': 'Prompt dismissed',
  'system-cancelled': 'Closed by the system',
  expired: 'Says it has expired',
};

const delayCaptions = {
  promptTimeout: 'Prompt times out',
  networkTimeout: 'Network times out',
  backOff: 'Back-off ends',
};

const person = 'The person';

/** Returns the heading that a step's button goes under, and the button's caption. */
export function getStepCaption(step: ScenarioStep): readonly [heading: string, caption: string] {
  switch (step.type) {
    case 'tap':
      return [person, 'Tap Approve'];
    case 'enterPassword':
      return [person, 'Enter a password'];
    case 'confirmSelfie':
      return [person, step.confirm ? 'Consent to a selfie' : 'Decline'];
    case 'pass':
      return [callCaptions[step.call].heading, callCaptions[step.call].passCaption];
    case 'pending':
      return [callCaptions[step.call].heading, 'Still pending'];
    case 'throw':
      return [
        callCaptions[step.call].heading,
        step.call === 'submit' || step.call === 'checkAnswer' ? 'No reply' : 'Adapter throws',
      ];
    case 'refuse': {
      const { reason, attemptsLeft } = step.refusal;
      const caption =
        refusalCaptions[reason] ?? reason.replace(/^./, (first) => first.toUpperCase()).replaceAll('-', ' ');
      return [
        callCaptions[step.call].heading,
        attemptsLeft === undefined ? caption : `${caption}, ${attemptsLeft} left`,
      ];
    }
    case 'wait':
      return ['Time', delayCaptions[step.delay]];
    case 'expire':
      return ['Time', 'Request expires'];
    case 'cancel':
      return ['The app', 'Cancel'];
    case 'dispose':
      return ['The app', 'Dispose'];
  }
}

/** Whether the step moves the attempt towards a submitted answer. */
export const isOnSuccessPath = (step: ScenarioStep) =>
  ['tap', 'enterPassword', 'pass'].includes(step.type) ||
  (step.type === 'confirmSelfie' && step.confirm) ||
  (step.type === 'wait' && step.delay === 'backOff');

export const setupCaptions: Record<ScenarioSetup, string> = {
  ready: 'Everything is ready',
  'no-adapter': 'The adapter is missing',
  expired: 'The request has expired',
  unconfirmed: 'An earlier tap got no reply',
  unlisted: 'The request has left the list',
  'unconfirmed-and-unlisted': 'No reply, and left the list',
};
