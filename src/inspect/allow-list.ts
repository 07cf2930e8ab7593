import type { AnyEventObject, AnyMachineSnapshot } from 'xstate';
import { toRecord } from '../protocol/objects.js';
import { toWireEventType } from './wire.js';

// Every value that is sent to an inspector is named here, so a field that a chart gains later is not sent by
// accident.

interface Primitives {
  string: string;
  number: number;
  boolean: boolean;
}

/** Copies the named fields, each only if it has the named type, so that no object is ever copied whole. */
export function pick<Fields extends Record<string, keyof Primitives>>(source: unknown, fields: Fields) {
  const found = Object.entries(fields).flatMap(([key, type]) => {
    const value: unknown = toRecord(source)[key];
    return typeof value === type ? [[key, value]] : [];
  });
  return Object.fromEntries(found) as { [Key in keyof Fields]?: Primitives[Fields[Key]] };
}

/**
 * Tells the five levels from foreign charts, of which no data is sent. The id is not enough, because any chart can take
 * it. `instanceof` would fail in an app that loads both the ESM and the CommonJS build.
 */
export const isLevelChart = ({ machine, context }: AnyMachineSnapshot) =>
  /^level[0-4]$/.test(machine.id) && context?.gateway?.toJSON?.() === '[adapters]';

export const toBareEvent = ({ type }: AnyEventObject) => ({
  type: toWireEventType(`${type}`).slice(0, 1000),
});

export function toPublicEvent(event: AnyEventObject) {
  const { type } = toBareEvent(event);
  return {
    type,
    ...pick(event, { confirm: 'boolean', camera: 'string' }),
    ...(type.startsWith('done.invoke.') && {
      data: pick(event.output, {
        ok: 'boolean',
        reason: 'string',
        attemptsLeft: 'number',
        retryAfterMs: 'number',
      }),
    }),
  };
}

export function toPublicContext({ context, status, output }: AnyMachineSnapshot) {
  return {
    ...pick(context, {
      notificationId: 'string',
      action: 'string',
      label: 'string',
      authlevel: 'number',
      attemptsLeft: 'number',
      sends: 'number',
    }),
    ...(status === 'done' && {
      outcome: pick(output, { status: 'string', reason: 'string', detail: 'string', retryAfterMs: 'number' }),
    }),
  };
}
