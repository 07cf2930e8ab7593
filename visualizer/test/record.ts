import { createTranslator } from '../../src/inspect/translate.js';
import { applyMessage } from '../src/attempts/apply-message.js';
import { createMessageParser } from '../src/attempts/listen.js';

/** An `inspect` option that keeps sessions as the page does, with no browser between. */
export function startRecording(now = Date.now) {
  const recording = { sessions: [] };
  const receive = createMessageParser((message) => {
    recording.sessions = applyMessage(recording.sessions, message);
  });
  return Object.assign(recording, { inspect: createTranslator(receive, now), receive });
}
