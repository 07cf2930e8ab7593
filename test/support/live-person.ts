// A person in front of Chromium's fake camera, in real time: nothing waits for them, and they need 0.8 s to react.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { Page } from 'playwright-core';
import type { createCameraFile, Sight } from './camera-file.js';

const reactionMs = 800;

/** Opens test/camera/page.js on a verifier's origin, with the person watching its instruction. */
export async function seatPerson(
  page: Page,
  url: string,
  camera: ReturnType<typeof createCameraFile>,
  settings: { readonly stepMs?: number; readonly isGuided?: boolean } = {},
) {
  let shots: Readonly<Record<string, Sight>> = {};
  let lastTurnAt = 0;

  await page.exposeFunction('tellPerson', (instruction: string) => {
    setTimeout(() => {
      const shot = shots[instruction];
      if (!shot || page.isClosed()) return;
      camera.show(shot);
      if (instruction !== 'look-straight') lastTurnAt = Date.now();
    }, reactionMs);
  });
  await page.route(`${url}/`, (route) => route.fulfill({ contentType: 'text/html', body: '<body>' }));
  await page.goto(url);
  const entryPoints = [fileURLToPath(new URL('../camera/page.js', import.meta.url))];
  const { outputFiles } = await build({ entryPoints, bundle: true, write: false });
  await page.addScriptTag({
    content: `window.settings = ${JSON.stringify(settings)};
      ${outputFiles[0]?.text}
      let told;
      window.camera.subscribe(({ preview }) => {
        if (preview && preview.instruction !== told) window.tellPerson(preview.instruction);
        told = preview?.instruction;
      });`,
  });

  return {
    /** Sets the shot for each instruction, and takes the seat. One that is left out is ignored. */
    cast(person: typeof shots) {
      shots = person;
      for (const shot of Object.values(person)) camera.load(shot);
      camera.show(person['look-straight'] ?? 'dark');
    },
    /** From now on shows this, whatever is asked. */
    hold(shot: Sight) {
      shots = {};
      camera.show(shot);
    },
    lastTurnAt: () => lastTurnAt,
  };
}
