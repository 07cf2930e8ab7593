// Chooses the face provider's match threshold on one set of frames, and counts its errors on another. Needs ffmpeg.
import { framesOf, people, type Shot, still, tilt } from '../test/support/face-media.js';
import { FaceWorker } from '../verifier/src/face-provider/face-worker.js';
import { judgeSelfie } from '../verifier/src/face-provider/judge.js';
import type { Face } from '../verifier/src/face-provider/messages.js';
import { measureDistance, readTemplate, writeTemplate } from '../verifier/src/face-provider/template.js';
import { thresholds } from '../verifier/src/face-provider/thresholds.js';

/** One photo each of people who are in no clip, going by the files' names. */
const others = {
  tuning: ['audrey', 'cage', 'bill-murray-snl_crop', 'chuck_crop', 'terminator_crop', 'walter2_crop'],
  report: [
    'bieber_small',
    'SeanConnery',
    'fragrance-George-Clooney-main_crop',
    'kim1_crop',
    'obama4_crop',
    'queen20_crop',
    'ri_1_crop',
  ],
};
const clips = [
  { person: 'owner', clip: 'cap12_edit', perSecond: 4, rest: people.owner['look-straight'] },
  { person: 'owner', clip: 'cap13_edit2', perSecond: 4, rest: people.ownerAtEnrolment['look-straight'] },
  { person: 'stranger', clip: 'franck', perSecond: 1, rest: people.stranger['look-straight'] },
];

const vision = new FaceWorker({ modelDirectory: undefined, timeoutMs: 120_000 });
await vision.loaded;
let unusable = 0;

async function collectFaces(frames: readonly Uint8Array[]): Promise<Face[]> {
  const faces: Face[] = [];
  for (const frame of frames) {
    const face = await vision.findFace(frame);
    if (typeof face === 'string') unusable++;
    else faces.push(face);
  }
  return faces;
}

const makeTemplate = (faces: readonly Face[]) =>
  readTemplate(writeTemplate(faces.map((face) => face.descriptor)));
const enrol = async (shot: Shot) =>
  makeTemplate(await collectFaces(framesOf(shot, { count: 3, perSecond: 2 })));

const enrolled = [
  { person: 'owner', template: await enrol(people.ownerAtEnrolment['look-straight']) },
  { person: 'stranger', template: await enrol(people.stranger['look-straight']) },
];
const recordings = [];
for (const { clip, perSecond, ...more } of clips)
  recordings.push({ ...more, faces: await collectFaces(framesOf({ clip, seconds: 0 }, { perSecond })) });

/** Every frame of a set against every template but its own photo's. Tuning has the first half of each clip. */
const score = async (set: keyof typeof others, all: readonly { person: string; faces: Face[] }[]) => {
  const photos = [];
  for (const person of others[set]) photos.push({ person, faces: await collectFaces([still(person)]) });
  const halves = all.map(({ person, faces }) => {
    const middle = faces.length >> 1;
    return { person, faces: set === 'tuning' ? faces.slice(0, middle) : faces.slice(middle) };
  });
  const templates = [
    ...enrolled,
    ...photos.map(({ person, faces }) => ({ person, template: makeTemplate(faces) })),
  ];
  const distances = (probes: typeof halves, areSame: boolean) =>
    probes.flatMap(({ person, faces }) =>
      templates
        .filter((other) => (other.person === person) === areSame)
        .flatMap(({ template }) => faces.map(({ descriptor }) => measureDistance(template, descriptor))),
    );
  const [genuine, impostor] = [distances(halves, true), distances([...halves, ...photos], false)];
  const [farthest, nearest] = [Math.max(...genuine), Math.min(...impostor)];
  console.log(
    `${set}: ${genuine.length} genuine pairs, at most ${farthest.toFixed(3)} apart; ${impostor.length} impostor pairs, at least ${nearest.toFixed(3)}`,
  );
  return { genuine, impostor, midpoint: (farthest + nearest) / 2 };
};

const chosen = Math.floor((await score('tuning', recordings)).midpoint * 20) / 20;
console.log(
  `Threshold, the tuning set's midpoint rounded down to 0.05: ${chosen}; shipped: ${thresholds.maxDistance}`,
);
const { genuine, impostor } = await score('report', recordings);
const share = (count: number, all: number) => `${count} of ${all}`;
const matches = (distances: number[]) => distances.filter((value) => value <= thresholds.maxDistance).length;
console.log(`Genuine pairs refused: ${share(genuine.length - matches(genuine), genuine.length)}`);
console.log(`Impostor pairs accepted: ${share(matches(impostor), impostor.length)}`);
console.log(`Frames and photos without exactly one usable face: ${unusable}`);

const heads = { turned: 0, flat: 0 };
for (const { rest: shot, faces } of recordings) {
  const [rest] = await collectFaces(framesOf(shot, { count: 1 }));
  if (!rest) throw new Error(`${shot.clip} shows no face at ${shot.seconds} s.`);
  for (const { yaw, patch } of faces) {
    if (Math.abs(yaw - rest.yaw) < thresholds.minTurnDegrees) continue;
    heads.turned++;
    const parallax = (await vision.measureParallax(rest.patch, patch)) * Math.sign(yaw - rest.yaw);
    if (parallax < thresholds.minParallax) heads.flat++;
  }
}
console.log(`Frames of a turned head that were taken for flat: ${share(heads.flat, heads.turned)}`);

const endings: Record<string, number> = {};
for (const name of [...others.report, 'franck_04035']) {
  const photo = still(name);
  const template = makeTemplate(await collectFaces([photo]));
  for (const hold of [{ distance: 0.8 }, { distance: 2 }, { distance: 1.5, bend: 0.8 }]) {
    const baseline = [await tilt(photo, 0, hold)];
    for (const degrees of [-60, -50, -40, -30, -20, 20, 30, 40, 50, 60]) {
      const movement = degrees > 0 ? 'turn-left' : 'turn-right';
      const steps = [{ movement, frames: [await tilt(photo, degrees, hold)] }] as const;
      const verdict = await judgeSelfie(template, { baseline, steps }, vision);
      const ending = verdict.ok ? 'passed' : `${verdict.detail}`;
      endings[ending] = (endings[ending] ?? 0) + 1;
    }
  }
}
const tries = Object.values(endings).reduce((sum, count) => sum + count);
console.log(`Tilted prints that passed one movement: ${share(endings.passed ?? 0, tries)}`, endings);

if (chosen !== thresholds.maxDistance) process.exitCode = 1;
