// Three operations of Rekognition's JSON protocol on loopback, after its API reference. An "image" is the names
// of the people in it, the largest face first.
import { randomUUID } from 'node:crypto';
import { RekognitionClient } from '@aws-sdk/client-rekognition';
import { onTestFinished } from 'vitest';
import { listen } from '../../verifier/test/support/start.js';

export const imageOf = (...people) => ({ Bytes: btoa(JSON.stringify(people)) });
const peopleIn = ({ Bytes }) => JSON.parse(atob(Bytes));
const fault = (name) => ({ __type: name, Message: 'From the mock' });
const serverFaults = ['ThrottlingException', 'InternalServerError'];

export async function startRekognition() {
  /** Each session's results, which change with every look until one is left. */
  const sessions = new Map();
  /** The names of the errors that an operation's next calls get. */
  const faults = { CreateFaceLivenessSession: [], GetFaceLivenessSessionResults: [], CompareFaces: [] };

  const operations = {
    CreateFaceLivenessSession() {
      const SessionId = randomUUID();
      sessions.set(SessionId, [{ Status: 'CREATED' }]);
      return { SessionId };
    },
    GetFaceLivenessSessionResults({ SessionId }) {
      const results = sessions.get(SessionId);
      if (!results?.length) return fault('SessionNotFoundException');
      return { SessionId, ...(results.length > 1 ? results.shift() : results[0]) };
    },
    CompareFaces({ SourceImage, TargetImage, SimilarityThreshold = 80 }) {
      const [[source], targets] = [peopleIn(SourceImage), peopleIn(TargetImage)];
      if (!source || targets.length === 0) return fault('InvalidParameterException');
      const similarityOf = (target) => (source === target ? 99.9 : source === `${target}'s sister` ? 95 : 3);
      const faces = targets.map((target) => ({
        Similarity: similarityOf(target),
        Face: { Confidence: 99.9 },
      }));
      return {
        FaceMatches: faces.filter(({ Similarity }) => Similarity >= SimilarityThreshold),
        UnmatchedFaces: faces
          .filter(({ Similarity }) => Similarity < SimilarityThreshold)
          .map(({ Face }) => Face),
      };
    },
  };

  const endpoint = await listen(async (request, response) => {
    const name = request.headers['x-amz-target'].replace('RekognitionService.', '');
    const input = JSON.parse(Buffer.concat(await request.toArray()));
    const body = faults[name].length ? fault(faults[name].shift()) : operations[name](input);
    const faultStatus = serverFaults.includes(body.__type) ? 500 : 400;
    response.writeHead(body.__type ? faultStatus : 200, { 'content-type': 'application/x-amz-json-1.1' });
    response.end(JSON.stringify(body));
  });

  // All given, so that the SDK looks nothing up elsewhere.
  const client = new RekognitionClient({
    endpoint,
    region: 'eu-west-1',
    credentials: { accessKeyId: 'made-up', secretAccessKey: 'made-up' },
    defaultsMode: 'standard',
    maxAttempts: 2,
  });
  onTestFinished(() => client.destroy());
  return { client, sessions, faults };
}
