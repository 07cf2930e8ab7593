import { randomUUID } from 'node:crypto';

export const templateKeys = [Buffer.alloc(32, 3)];

/** A vendor that keeps the faces itself. `stream` is what its component on the device does. */
export function createVendor() {
  const [sessions, faces] = [new Map(), new Map()];
  const vendor = {
    sessions,
    faces,
    isDown: false,
    stream(sessionId, person) {
      const session = Object.assign(sessions.get(sessionId), { person });
      if (session.purpose === 'enrol') faces.set(session.faceId, person);
    },
  };
  const reachable = (method) => async (call) => {
    if (vendor.isDown) throw new Error('The vendor is down.');
    return method(call);
  };
  const judge = reachable(({ sessionId, faceId }) => {
    const { person } = sessions.get(sessionId);
    if (!person) return { ok: false, reason: 'unusable', detail: 'session-unfinished' };
    return person === faces.get(faceId) ? { ok: true } : { ok: false, reason: 'face-mismatch' };
  });
  const provider = {
    id: 'vendor',
    open: reachable(({ purpose, faceId }) => {
      const sessionId = randomUUID();
      sessions.set(sessionId, { purpose, faceId });
      return { sessionId, settings: { region: 'north' }, apiKey: 'for the server only' };
    }),
    enrol: judge,
    verify: judge,
    erase: reachable(({ faceId }) => void faces.delete(faceId)),
  };
  return Object.assign(vendor, { provider });
}
