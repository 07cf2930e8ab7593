import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createActor, createMachine, createTransferChart } from '../../test/inspect/charts.js';
import { createRig, verdicts } from '../../test/model/capture-rig.js';
import { startEngine } from '../../test/support/engine.js';
import { findLatest, listLineage } from '../src/attempts/family.js';
import { readTrace, writeTrace } from '../src/attempts/trace.js';
import { buildSequence } from '../src/sequence/build-sequence.js';
import { startRecording } from './record.js';

const describeSequence = (session, sessions = []) =>
  buildSequence(session, sessions).map(({ from, to, text }) => `${from} > ${to}: ${text}`);

describe('the sequence', () => {
  test('of a released trace has each call, with the time that it took', () => {
    const [session] = readTrace(readFileSync('visualizer/test/fixtures/trace-v1.json')).sessions;
    expect(
      buildSequence(session, []).map(({ from, to, text, durationMs }) => [from, to, text, durationMs]),
    ).toEqual([
      ['App', 'Engine', 'updateNotification', undefined],
      ['Engine', 'App', 'getPassword', undefined],
      ['App', 'Engine', 'setPassword', 181],
      ['Engine', 'Adapters', 'verify', undefined],
      ['Adapters', 'Engine', 'said wrong-password', 172],
      ['Engine', 'App', 'getPassword', undefined],
      ['App', 'Engine', 'setPassword', 156],
      ['Engine', 'Adapters', 'verify', undefined],
      ['Adapters', 'Engine', 'passed', 182],
      ['Engine', 'Server', 'submit', undefined],
      ['Server', 'Engine', 'passed', 155],
      ['Engine', 'App', 'submitted', undefined],
    ]);
  });

  test('shows no reply for a call that the chart stopped waiting for', async () => {
    const recording = startRecording();
    const { tap, stepUp } = await startEngine({ authenticate: 'wait' }, { inspect: recording.inspect });
    const outcome = tap(3);
    stepUp.cancel();
    await outcome;
    expect(describeSequence(recording.sessions[0]).slice(-3)).toEqual([
      'App > Engine: cancel',
      'Adapters > Engine: no longer awaited',
      'Engine > App: cancelled: user-cancelled',
    ]);
  });
});

test('the watch is never the latest, and neither its steps nor its restarts push an attempt out', async () => {
  const recording = startRecording();
  const { inspect } = recording;
  const chart = createMachine({ id: 'watch', on: { poll: {} } });
  const endless = createActor(chart, { inspect }).start();
  expect(findLatest(recording.sessions)).toBeUndefined();
  await (await startEngine({}, { inspect })).tap(0);
  for (let count = 0; count < 300; count++) {
    createActor(chart, { inspect }).start().stop();
    endless.send({ type: 'poll' });
  }
  expect(findLatest(recording.sessions).chart.id).toBe('level0');
  expect(recording.sessions).toHaveLength(201);
  expect(recording.sessions[0].steps).toHaveLength(200);
});

test('a trace of foreign charts alone saves and opens again, with their children', () => {
  const recording = startRecording();
  const host = createActor(createTransferChart(), { inspect: recording.inspect }).start();
  for (const type of ['signIn', 'next']) host.send({ type });
  host.stop();

  const { sessions } = readTrace(Buffer.from(writeTrace(recording.sessions)));
  expect(sessions).toEqual(recording.sessions);
  expect(sessions.map(({ chart, invokedBy }) => [chart.id, invokedBy?.state])).toEqual([
    ['transfer', undefined],
    ['audit', 'transfer.session'],
    ['quote', 'transfer.session.payment.drafting.amount'],
  ]);
});

test('sessions that claim to be their own ancestors are still read to an end', () => {
  const recording = startRecording();
  createActor(createMachine({ invoke: { id: 'inner', src: createMachine({}) } }), {
    inspect: recording.inspect,
  }).start();
  const [child, parent] = recording.sessions;
  const sessions = [
    { ...child, chart: parent.chart },
    { ...parent, parent: child.id, invokedBy: child.invokedBy },
  ];
  expect(listLineage(sessions, sessions[0])).toHaveLength(2);
  expect(describeSequence(sessions[0], sessions)).toEqual([
    'App > Engine: start',
    'Engine > Adapters: inner',
  ]);
});

test("an attempt from a released bridge is read whole, from that bridge's own messages", () => {
  const recording = startRecording();
  for (const message of JSON.parse(readFileSync('visualizer/test/fixtures/messages-7a8652c.json', 'utf8')))
    recording.receive(message);
  expect(recording.sessions).toMatchObject([
    { authlevel: 3, outcome: { status: 'submitted' }, isRunning: false },
  ]);
  expect(describeSequence(recording.sessions[0])).toContain('Engine > Adapters: authenticate');
});

test('the guided capture belongs to selfieCapture, and outlives the charts of its many frames', async () => {
  const recording = startRecording();
  const rig = createRig();
  const { tap, stepUp } = await startEngine(
    {},
    { selfie: rig.adapter, clock: rig.clock, inspect: recording.inspect },
  );
  const outcome = tap(4);
  stepUp.setIDVSelfieProcessStartConfirmation(true);
  await rig.reply(verdicts.guided);
  await rig.openCamera();
  stepUp.cancel();
  await outcome;
  const frame = createMachine({ id: 'frame' });
  for (let count = 0; count < 210; count++) createActor(frame, { inspect: recording.inspect }).start().stop();

  const attempt = recording.sessions.find(({ chart }) => chart.id === 'level4');
  expect(recording.sessions.filter(({ parent }) => parent === attempt.id)).toMatchObject([
    { chart: { id: 'selfieCapture' }, invokedBy: { state: 'level4.selfieCapture' }, isRunning: false },
  ]);
  expect(describeSequence(attempt, recording.sessions)).toContain('Engine > Adapters: capture');
  expect(JSON.stringify(recording.sessions)).not.toContain('SECRET');
});
