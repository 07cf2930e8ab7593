import type { Selectable } from 'kysely';
import type { Action, AuthLevel, GenerateRvnRequest } from '../engine.js';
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
  readonly method?: string | undefined;
  /** The steps of that method that passed, oldest first. */
  readonly steps?: readonly { readonly step: string; readonly proofType: ProofType }[] | undefined;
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

type StoredAction =
  Action | (Omit<Action, 'authlevel' | 'authenticator'> & { authlevel: '2'; authenticator: string });

/**
 * A method's button is stored with its level as text. A released instance that shares the database would take the
 * number 2 for a button that needs no proof. The text equals none of its levels, so it records no answer, and it lists
 * the button with an `authenticator` that released apps refuse.
 */
const toStoredAction = ({ method, ...action }: Action): StoredAction =>
  method ? { ...action, authlevel: '2', authenticator: method } : action;

function fromStoredAction(stored: StoredAction): Action {
  if (stored.authlevel !== '2') return stored;
  const { authenticator: method, ...action } = stored;
  return { ...action, authlevel: 2, method };
}

/** The keys keep the order that every version has stored, which `parseNotification` relies on. */
export const serializeRequest = ({ actions, controls, ...rest }: GenerateRvnRequest): string =>
  JSON.stringify({ ...rest, actions: actions.map(toStoredAction), controls });

const controlsKey = ',"controls":';

export function parseNotification<R extends NotificationRow>(
  row: R,
): Omit<R, keyof NotificationRow> & StoredNotification {
  // A caption may be named "controls" too, but captions come before the actions, and none is a list.
  const cut = row.request.indexOf(controlsKey, row.request.indexOf('"actions":['));
  const request = JSON.parse(cut < 0 ? row.request : `${row.request.slice(0, cut)}}`);
  request.actions = request.actions.map(fromStoredAction);
  return {
    ...row,
    request,
    controls: cut < 0 ? undefined : row.request.slice(cut + controlsKey.length, -1),
    answer: row.answer === null ? undefined : JSON.parse(row.answer),
  };
}
