// The recorded app on whichever packages are installed, with a SQLite file. Prints what it saw.
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createVerifier } from 'stepup-verifier';
import { runApp } from './app.js';
import { fetchOf, hostOptions } from './host.js';

const verifier = await createVerifier({ ...hostOptions(new Uint8Array([1])), database: 'stepup.sqlite' });
const { seen, leave } = await runApp({ createStepUp, createVerifierClient }, fetchOf(verifier));
await leave();
await verifier.close();
console.log(JSON.stringify(seen));
