import { FaceError } from '../error.js';
import type { Vision, WorkerReply, WorkerRequest } from '../messages.js';
import { readModels } from './model-files.js';
import { requirePackages } from './packages.js';

let vision: Vision | undefined;

async function handleRequest(request: WorkerRequest): Promise<unknown> {
  if (request.type === 'load') {
    requirePackages();
    const models = readModels(request.modelDirectory);
    // The import follows the checks, so that a missing package or model is reported quickly and by name.
    const { loadVision } = await import('./vision.js');
    vision = await loadVision(models);
    return undefined;
  }
  if (!vision) throw new Error('The models are not loaded.');
  return request.type === 'measureParallax'
    ? vision.measureParallax(request.before, request.after)
    : vision[request.type](request.frame);
}

const toFailureReply = (error: unknown): WorkerReply =>
  error instanceof FaceError
    ? { ok: false, code: error.code, message: error.message }
    : { ok: false, code: 'worker-crashed', message: `The face worker failed. ${error}` };

// The parent closes this pipe once the models are loaded.
process.stderr.on('error', () => {});

// The channel is all that keeps this process alive, so it ends with its parent.
process.on('message', async (request: WorkerRequest) => {
  process.send?.(await handleRequest(request).then((value) => ({ ok: true, value }), toFailureReply));
});
