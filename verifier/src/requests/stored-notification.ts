import type { Selectable } from 'kysely';
import type { AuthLevel, GenerateRvnRequest } from '../engine.js';
import type { ProofType } from './status-record.js';
import type { NotificationsTable } from './table.js';

export interface Answer {
  readonly action: string;
  readonly authlevel: AuthLevel;
  readonly proofType: ProofType;
  readonly credentialId?: string | undefined;
  /** Set where a key signed the answer, although its level's proof is no signature. */
  readonly isSigned?: boolean | undefined;
  readonly idempotencyKey: string;
}

export const notificationColumns = [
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
export type NotificationRow = Pick<Selectable<NotificationsTable>, (typeof notificationColumns)[number]>;

export interface StoredNotification extends Readonly<Omit<NotificationRow, 'request' | 'answer'>> {
  readonly request: Omit<GenerateRvnRequest, 'controls'>;
  /** Left as JSON: parsed, a list of empty objects takes twenty times the memory. */
  readonly controls: string | undefined;
  readonly answer: Answer | undefined;
}

/** The keys keep the order that every version has stored, which `parseNotification` relies on. */
export const serializeRequest = ({ actions, controls, ...rest }: GenerateRvnRequest): string =>
  JSON.stringify({ ...rest, actions, controls });

const controlsKey = ',"controls":';

export function parseNotification<R extends NotificationRow>(
  row: R,
): Omit<R, keyof NotificationRow> & StoredNotification {
  // A caption may be named "controls" too, but captions come before the actions, and none is a list.
  const cut = row.request.indexOf(controlsKey, row.request.indexOf('"actions":['));
  return {
    ...row,
    request: JSON.parse(cut < 0 ? row.request : `${row.request.slice(0, cut)}}`),
    controls: cut < 0 ? undefined : row.request.slice(cut + controlsKey.length, -1),
    answer: row.answer === null ? undefined : JSON.parse(row.answer),
  };
}
