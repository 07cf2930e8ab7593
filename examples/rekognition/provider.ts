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
  /** A client with your region and credentials. It retries throttled calls by itself. */
  readonly client: RekognitionClient;
  /** The minimum liveness confidence that passes, from 1 to 100. Default 90. */
  readonly minConfidence?: number;
  /** The minimum similarity to the enrolled face that passes, from 1 to 100. Default 99. */
  readonly minSimilarity?: number;
  /** The pause between two polls of a session that is still being analysed. Default 500. */
  readonly pollMs?: number;
}

const maxPolls = 5;
const refuseAsUnusable = (detail: string): BiometricRefusal => ({ ok: false, reason: 'unusable', detail });
const hasErrorName = (error: unknown, name: string) => error instanceof Error && error.name === name;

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

  async function pollResults(SessionId: string, abortSignal: AbortSignal) {
    for (let poll = 1; ; poll++) {
      const results = await client.send(new GetFaceLivenessSessionResultsCommand({ SessionId }), {
        abortSignal,
      });
      if (results.Status !== 'IN_PROGRESS' || poll === maxPolls) return results;
      await sleep(pollMs, undefined, { signal: abortSignal });
    }
  }

  /**
   * Fetches the session's picture of the person if they passed the liveness check, and returns a refusal otherwise.
   */
  async function fetchLiveImage(sessionId: string, signal: AbortSignal) {
    const results = await pollResults(sessionId, signal).catch((error) => {
      if (hasErrorName(error, 'SessionNotFoundException')) return undefined;
      throw error;
    });
    if (!results || results.Status === 'EXPIRED') return refuseAsUnusable('session-expired');
    if (results.Status === 'FAILED') return refuseAsUnusable('session-failed');
    if (results.Status !== 'SUCCEEDED') return refuseAsUnusable('session-unfinished');
    // SUCCEEDED says only that the video was analysed.
    if (!((results.Confidence ?? 0) >= minConfidence))
      return { ok: false, reason: 'liveness-failed', detail: 'low-confidence' } as const;
    const image = results.ReferenceImage?.Bytes;
    return image?.length ? ({ ok: true, image } as const) : refuseAsUnusable('no-reference-image');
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
      const live = await fetchLiveImage(sessionId, signal);
      return live.ok ? { ok: true, template: live.image } : live;
    },

    async verify({ sessionId, template, signal }) {
      const live = await fetchLiveImage(sessionId, signal);
      if (!live.ok) return live;
      // CompareFaces uses only the largest face in the source, but every face in the target. If the live image were
      // the target, a stranger could pass by holding the owner's photo beside their own face.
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
        // Rekognition throws this when an image has no face.
        if (hasErrorName(error, 'InvalidParameterException')) return refuseAsUnusable('no-face');
        throw error;
      }
    },
  };
}
