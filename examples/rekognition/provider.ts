// Level 4 on Amazon Rekognition Face Liveness. It has run only against a mock of the API, never the service.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  CompareFacesCommand,
  CreateFaceLivenessSessionCommand,
  GetFaceLivenessSessionResultsCommand,
  type RekognitionClient,
} from '@aws-sdk/client-rekognition';
import type { BiometricRefusal, SessionProvider } from 'stepup-verifier';

export interface RekognitionOptions {
  /** With your region and credentials. It retries throttled calls by itself. */
  readonly client: RekognitionClient;
  /** The least liveness confidence that passes, from 1 to 100. Default 90. */
  readonly minConfidence?: number;
  /** The least similarity to the enrolled face that passes, from 1 to 100. Default 99. */
  readonly minSimilarity?: number;
  /** The pause between two looks at a session that is still being analysed. Default 500. */
  readonly pollMs?: number;
}

const looks = 5;
const unusable = (detail: string): BiometricRefusal => ({ ok: false, reason: 'unusable', detail });
const isNamed = (error: unknown, name: string) => error instanceof Error && error.name === name;

/**
 * The template is the enrolment's reference image, which the verifier encrypts. No collection or bucket is
 * used, so there is no `erase`.
 */
export function createRekognitionProvider(options: RekognitionOptions): SessionProvider {
  const { client, minConfidence = 90, minSimilarity = 99, pollMs = 500 } = options;
  for (const [name, value] of Object.entries({ minConfidence, minSimilarity })) {
    // A threshold of 0.9, meant as 90%, would let nearly everyone in.
    if (!(value >= 1 && value <= 100)) throw new RangeError(`${name}: found ${value}; expected 1 to 100.`);
  }

  async function resultsOf(SessionId: string, abortSignal: AbortSignal) {
    for (let look = 1; ; look++) {
      const results = await client.send(new GetFaceLivenessSessionResultsCommand({ SessionId }), {
        abortSignal,
      });
      if (results.Status !== 'IN_PROGRESS' || look === looks) return results;
      await sleep(pollMs, undefined, { signal: abortSignal });
    }
  }

  /** A picture of the person in the session, if they were live. */
  async function liveImageOf(sessionId: string, signal: AbortSignal) {
    const results = await resultsOf(sessionId, signal).catch((error) => {
      if (isNamed(error, 'SessionNotFoundException')) return undefined;
      throw error;
    });
    if (!results || results.Status === 'EXPIRED') return unusable('session-expired');
    if (results.Status === 'FAILED') return unusable('session-failed');
    if (results.Status !== 'SUCCEEDED') return unusable('session-unfinished');
    // SUCCEEDED says only that the video was analysed.
    if (!((results.Confidence ?? 0) >= minConfidence))
      return { ok: false, reason: 'liveness-failed', detail: 'low-confidence' } as const;
    const image = results.ReferenceImage?.Bytes;
    return image?.length ? ({ ok: true, image } as const) : unusable('no-reference-image');
  }

  return {
    id: 'rekognition-reference-image-1',
    // Amazon drops a session, with its results, three minutes after it was opened.
    sessionLifetimeMs: 180_000,

    async open({ signal }) {
      const command = new CreateFaceLivenessSessionCommand({ Settings: { AuditImagesLimit: 0 } });
      const { SessionId } = await client.send(command, { abortSignal: signal });
      if (!SessionId) throw new Error('Rekognition gave no SessionId.');
      return { sessionId: SessionId, settings: { region: await client.config.region() } };
    },

    async enrol({ sessionId, signal }) {
      const live = await liveImageOf(sessionId, signal);
      return live.ok ? { ok: true, template: live.image } : live;
    },

    async verify({ sessionId, template, signal }) {
      const live = await liveImageOf(sessionId, signal);
      if (!live.ok) return live;
      // Of the source only the largest face counts, and of the target any. With the live image as the target,
      // a stranger could hold up the owner's photo beside their own face.
      const command = new CompareFacesCommand({
        SourceImage: { Bytes: live.image },
        TargetImage: { Bytes: template },
        SimilarityThreshold: minSimilarity,
      });
      try {
        const { FaceMatches = [] } = await client.send(command, { abortSignal: signal });
        const isMatch = FaceMatches.some(({ Similarity = 0 }) => Similarity >= minSimilarity);
        return isMatch ? { ok: true } : { ok: false, reason: 'face-mismatch' };
      } catch (error) {
        // How Rekognition says that an image has no face.
        if (isNamed(error, 'InvalidParameterException')) return unusable('no-face');
        throw error;
      }
    },
  };
}
