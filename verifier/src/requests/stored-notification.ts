import type { Selectable } from 'kysely';
import type { AuthLevel, GenerateRvnRequest } from '../engine.js';
import type { ProofType } from '../proofs/types.js';
import type { NotificationsTable } from './schema.js';

export interface Answer {
  readonly action: string;
  readonly authlevel: AuthLevel;
  readonly proofType: ProofType;
  readonly credentialId?: string | undefined;
  /** Where a key signed it at a level whose proof is no signature. */
  readonly isSigned?: boolean | undefined;
  readonly idempotencyKey: string;
}

export const columns = [
  'id',
  'status',
  'delivery_status',
  'created_at',
  'updated_at',
  'expires_at',
  'request',
  'answer',
  'callback_status',
  'match_number',
  'cancel_reason',
] as const;
export type Row = Pick<Selectable<NotificationsTable>, (typeof columns)[number]>;

export interface StoredNotification extends Readonly<Omit<Row, 'request' | 'answer'>> {
  readonly request: Omit<GenerateRvnRequest, 'controls'>;
  /** Left as JSON: parsed, a list of empty objects takes twenty times the memory. */
  readonly controls: string | undefined;
  readonly answer: Answer | undefined;
}

/** In the order that every version has stored, which `fromRow` relies on. */
export const textOf = ({ actions, controls, ...rest }: GenerateRvnRequest): string =>
  JSON.stringify({ ...rest, actions, controls });

const controlsKey = ',"controls":';

export function fromRow<R extends Row>(row: R): Omit<R, keyof Row> & StoredNotification {
  // A caption may be named "controls" too, but captions come before the actions, and none is a list.
  const cut = row.request.indexOf(controlsKey, row.request.indexOf('"actions":['));
  return {
    ...row,
    request: JSON.parse(cut < 0 ? row.request : `${row.request.slice(0, cut)}}`),
    controls: cut < 0 ? undefined : row.request.slice(cut + controlsKey.length, -1),
    answer: row.answer === null ? undefined : JSON.parse(row.answer),
  };
}
