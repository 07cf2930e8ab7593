// @xstate/graph finds a path through each edge of each camera chart, and the public adapter is led along it.
import { getAdjacencyMap, getShortestPaths } from '@xstate/graph';
import { expect, test } from 'vitest';
import { getNextTransitions } from 'xstate';
import { capture } from '../../src/adapters/camera/charts/capture.js';
import { enrolment } from '../../src/adapters/camera/charts/enrolment.js';
import { framing } from '../../src/adapters/camera/charts/framing.js';
import { movements } from '../../src/adapters/camera/charts/movements.js';
import { request } from '../../src/adapters/camera/charts/request.js';
import { routine } from '../../src/adapters/camera/charts/routine.js';
import { validation } from '../../src/adapters/camera/charts/validation.js';
import { buildChallengePoses } from '../../src/adapters/camera/poses.js';
import { trackCoverage } from '../../src/testing/coverage.js';
import { createRig, errors, verdicts } from './capture-rig.js';

/** What an actor gives the chart, and how to make the real one give it. */
const gives = (output, cause) => ({ output: { endedAt: 0, tookMs: 0, ...output }, cause });
const accepted = (facts, cause) => gives({ outcome: 'accepted', ...facts }, cause);
const replies = (reply, tookMs) => (rig) => rig.reply(reply, tookMs);
const judges = (reply, tookMs) => (rig) => rig.judgeFrame(reply, tookMs);
const setbacks = (answer) => [
  gives({ outcome: 'refused' }, answer(verdicts.refusal)),
  gives({ outcome: 'failed', failure: 'permanent' }, answer(errors.status(401))),
];

const challenges = [120_000, 1].map((expiresAt) =>
  accepted({ steps: 2, expiresAt }, replies({ ...verdicts.challenge, expiresInMs: expiresAt })),
);
const hints = [
  accepted({ isGuided: true, hasBaseline: true }, judges(verdicts.goodFrame)),
  accepted({ isGuided: true, hasHint: true }, judges(verdicts.hint)),
  accepted({ isGuided: true }, judges(verdicts.noBaseline)),
  accepted({ isGuided: true, hasBaseline: true, tookMs: 7000 }, judges(verdicts.goodFrame, 7000)),
  accepted({ isGuided: false }, judges(verdicts.unguided)),
  ...setbacks(judges),
];
const overdueHints = hints.map(({ output, cause }) =>
  gives({ ...output, endedAt: 30_000 }, (rig) => {
    rig.clock.sleep(30_000);
    return cause(rig);
  }),
);
const progress = (answer) => [
  accepted({ isNewInstruction: true }, (rig) => answer(verdicts.turn(rig.requests.length))(rig)),
  accepted({ isDone: true }, answer(verdicts.done)),
  ...setbacks(answer),
];
const proofs = [accepted({}, replies(verdicts.proof)), ...setbacks(replies)];

/** The ways in which each invoked actor can finish, by its id. */
const endings = {
  start: () => [
    accepted({ isGuided: true, steps: 2 }, replies(verdicts.guided)),
    accepted({ steps: 2 }, replies({ ...verdicts.unguided, steps: 2 })),
    accepted({}, replies(verdicts.unguided)),
    ...setbacks(replies),
  ],
  earlyChallenge: () => [...challenges, ...setbacks(replies)],
  challenge: () => [challenges[0], ...setbacks(replies)],
  open: () => [gives({}, (rig) => rig.allow())],
  warmUp: () => [gives({}, (rig) => rig.warmUp())],
  takeFrame: () => [gives({}, (rig) => rig.takeFrame())],
  routine: () => [gives({}, (rig) => rig.pose())],
  framing: () => [
    accepted({ isGuided: true }, (rig) => rig.frameFace()),
    accepted({ isGuided: false }, judges(verdicts.unguided)),
    ...setbacks(judges),
  ],
  movements: () => [accepted({}, replies(verdicts.done)), ...setbacks(replies)],
  hint: ({ reply }) => [...(reply?.endedAt ? [] : hints), ...overdueHints],
  firstStep: ({ isLinkSlow }) =>
    progress(replies).map(({ output, cause }) => gives({ ...output, isLinkSlow }, cause)),
  step: () => [
    ...progress(judges),
    accepted({ isNewInstruction: true, isLinkSlow: true }, judges(verdicts.turn(0), 2000)),
  ],
  send: ({ needsFrame }) => [
    accepted({}, replies(needsFrame ? verdicts.hint : verdicts.proof)),
    gives({ outcome: 'failed', failure: 'unavailable' }, replies(errors.status(503))),
    gives({ outcome: 'failed', failure: 'no-reply', tookMs: 15_000 }, replies(errors.lost, 15_000)),
    ...setbacks(replies),
  ],
  guidedProof: () => proofs,
  timedProof: () => proofs,
  enrolFace: () => proofs,
};

function listEvents(snapshot) {
  if (snapshot.status !== 'active') return [];
  const { context } = snapshot;
  return [...new Set(getNextTransitions(snapshot).map(({ eventType }) => eventType))].flatMap((type) => {
    if (type.startsWith('xstate.after.')) return [{ type, cause: (rig) => rig.fireTimer() }];
    if (type === 'cameraFailed') {
      // No camera has been asked for yet, or it is already warm, so that the state is left at once.
      const cannotFail =
        ['starting', { timed: 'askingEarly' }].some((state) => snapshot.matches(state)) ||
        (snapshot.matches('waitingForLight') && context.tools.canGuide);
      return cannotFail ? [] : [{ type, cause: (rig) => rig.breakCamera() }];
    }
    return endings[type.replace('xstate.done.actor.', '')](context).map((ending) => ({ type, ...ending }));
  });
}

/** Returns one path for each edge: the shortest way to its source, and then the edge. */
function generatePaths(chart, { canGuide = true, input }) {
  const tools = { canGuide, stepMs: 3000, gateway: { now: () => 0 }, link: { roundTripMs: 0 } };
  const serializeState = ({ value, context: { retries, goodFrames, reply, poses, expiresAt, isFramed } }) =>
    JSON.stringify([
      value,
      retries,
      Math.min(goodFrames, 3),
      reply?.endedAt,
      poses?.length,
      expiresAt,
      isFramed,
    ]);
  const options = { input: { tools, ...input }, events: listEvents, serializeState };
  const adjacency = getAdjacencyMap(chart, options);
  return getShortestPaths(chart, options).flatMap(({ state, steps }) =>
    Object.values(adjacency[serializeState(state)].transitions).map((edge) => [...steps.slice(1), edge]),
  );
}

const captures = (rig) => rig.capture();
const enrols = (rig) => rig.enrol();
const validates = (selfie) => (rig) => rig.validate({ nonce: 'SECRET nonce', ...selfie });
const reachFraming = (rig) => rig.reachFraming();
const reachMovements = (tookMs) => async (rig) => {
  await rig.reachFraming();
  await rig.frameFace(verdicts.goodFrame, tookMs);
};
async function reachEnrolmentFraming(rig) {
  await rig.enrol();
  await rig.openCamera();
}
async function reachRoutine(rig) {
  await rig.capture();
  await rig.reply(verdicts.challenge);
  await rig.openCamera();
}

/** Each chart with its setups. `reach` leads the adapter to the chart, and `input` tells the graph what holds there. */
const charts = [
  [capture, [{ reach: captures }, { reach: captures, canGuide: false }]],
  [enrolment, [{ reach: enrols }, { reach: enrols, canGuide: false }]],
  [
    validation,
    [
      { reach: validates({ digest: 'SECRET digest' }), input: { wasGuided: true } },
      { reach: validates({ baseline: ['SECRET frame'] }), input: { wasGuided: false } },
    ],
  ],
  [
    framing,
    [
      { reach: reachFraming, input: { steps: 2 } },
      { reach: reachEnrolmentFraming, input: { steps: 0 } },
    ],
  ],
  [movements, [{ reach: reachMovements(0) }, { reach: reachMovements(2000), input: { isLinkSlow: true } }]],
  [routine, [{ reach: reachRoutine, canGuide: false, input: { poses: buildChallengePoses(2) } }]],
  [
    request,
    [
      { reach: reachFraming, input: { needsFrame: true } },
      { reach: validates({ digest: 'SECRET digest' }), input: { needsFrame: false } },
    ],
  ],
];

test.each(charts.map(([chart, setups]) => [chart.id, chart, setups]))(
  'the paths of %s take every transition, and each ends with one result, no camera, no timer and no leak',
  async (id, chart, setups) => {
    const coverage = trackCoverage([chart]);
    for (const setup of setups) {
      for (const path of generatePaths(chart, setup)) {
        const rig = createRig({ canGuide: setup.canGuide, inspect: coverage.inspect });
        await setup.reach(rig);
        const listTaken = () => rig.history.filter(({ chart }) => chart === id).slice(1);
        // A delay of 0 has passed together with the delay before it.
        for (const [index, { event }] of path.entries())
          if (listTaken().length === index) await event.cause(rig);

        const expected = path.map(({ event, state }) => ({
          chart: id,
          event: event.type,
          state: state.value,
        }));
        expect(listTaken().slice(0, path.length)).toEqual(expected);

        // A path that stops midway is cancelled there, so that every state is cancelled in some path.
        const hasEnded = rig.results.length > 0;
        await rig.cancel();
        rig.expectCleanEnd();
        if (!hasEnded) expect(rig.results[0]).toMatchObject({ ok: false, detail: 'aborted' });
        if (chart === capture) expect(rig.results[0].ok === true).toBe(path.at(-1).state.matches('captured'));
      }
    }
    expect(coverage.report()).toMatchObject({ states: { missing: [] }, transitions: { missing: [] } });
  },
);
