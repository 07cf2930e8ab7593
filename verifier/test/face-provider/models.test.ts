import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { createFaceProvider } from 'stepup-verifier/face';
import { expect, onTestFinished, test } from 'vitest';
import { patient, poses, signal, startProvider } from './selfies.js';

const files = [
  ...['blazeface.json', 'blazeface.bin', 'facemesh.json', 'facemesh.bin'].map(
    (name) => `human/models/${name}`,
  ),
  'face-api/model/face_recognition_model-weights_manifest.json',
  'face-api/model/face_recognition_model.bin',
].map((path) => `node_modules/@vladmandic/${path}`);

function emptyFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'stepup-models-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

function copyModels(folder, chosen = files) {
  for (const file of chosen) cpSync(file, join(folder, basename(file)));
  return folder;
}

test.each(files.map((file) => [basename(file), file]))(
  'it refuses to start without %s',
  async (name, missing) => {
    const modelDirectory = copyModels(
      emptyFolder(),
      files.filter((file) => file !== missing),
    );
    await expect(createFaceProvider({ ...patient, modelDirectory })).rejects.toMatchObject({
      code: 'invalid-model',
      message: expect.stringContaining(`${join(modelDirectory, name)} is missing`),
    });
  },
);

test('it refuses to start when one bit of a model is wrong', async () => {
  const modelDirectory = copyModels(emptyFolder());
  const path = join(modelDirectory, 'face_recognition_model.bin');
  const bytes = readFileSync(path);
  bytes[1000] ^= 1;
  writeFileSync(path, bytes);
  await expect(createFaceProvider({ ...patient, modelDirectory })).rejects.toThrow(`${path} is damaged`);
});

test('a lazy provider starts nothing until it is used, judges nothing without models, and recovers', async () => {
  const modelDirectory = emptyFolder();
  const { provider, workers } = await startProvider({ lazy: true, modelDirectory });
  expect(workers).toEqual([]);
  const enrol = () => provider.enrol({ frames: [poses.straight], signal });
  await expect(provider.ready()).rejects.toMatchObject({ code: 'invalid-model' });
  await expect(enrol()).rejects.toMatchObject({ code: 'invalid-model' });
  copyModels(modelDirectory);
  expect(await enrol()).toMatchObject({ ok: true });
});

/** What a provider says as it fails to start in a copy of the package alone, which may lack one of the worker's files. */
function startInCopy(missingFile) {
  const folder = emptyFolder();
  for (const part of ['package.json', 'dist'])
    cpSync(join('verifier', part), join(folder, 'node_modules/stepup-verifier', part), { recursive: true });
  if (missingFile)
    rmSync(join(folder, 'node_modules/stepup-verifier/dist/verifier/src/face-provider/worker', missingFile));
  const code = `import('stepup-verifier/face').then((face) => face.createFaceProvider(${JSON.stringify(patient)}))
    .catch((error) => console.log(error.code, error.message))`;
  return spawnSync(process.execPath, ['-e', code], { cwd: folder, encoding: 'utf8' }).stdout;
}

test.each([
  ['main.js', /^missing-package The face worker's script was not found/],
  ['model-files.js', /^worker-crashed .* Cannot find module \S+model-files\.js/],
])("a deployment that lacks the worker's %s says so", (file, message) => {
  expect(startInCopy(file)).toMatch(message);
});

test('without its optional packages, it names the command that installs them', () => {
  const stdout = startInCopy();
  const { peerDependencies, peerDependenciesMeta } = JSON.parse(
    readFileSync('verifier/package.json', 'utf8'),
  );

  expect(stdout).toMatch(/^missing-package .* npm install "/);
  const named = [...stdout.matchAll(/"(.+?)@([^@"]+)"/g)];
  expect(named).toHaveLength(6);
  for (const [, name, version] of named) {
    expect(version).toBe(peerDependencies[name]);
    expect(peerDependenciesMeta[name]).toEqual({ optional: true });
  }
});
