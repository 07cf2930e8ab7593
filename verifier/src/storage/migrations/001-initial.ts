import type { Dialect } from '../database.js';

export const initial = (dialect: Dialect) => [
  `create table stepup_notifications (
      seq ${dialect === 'sqlite' ? 'integer' : 'bigint generated always as identity'} primary key,
      id text not null unique,
      enterprise_key text not null,
      user_key text not null,
      status text not null,
      delivery_status text not null,
      created_at bigint not null,
      updated_at bigint not null,
      expires_at bigint not null,
      action_key text,
      credential_id text,
      callback_status text,
      callback_due_at bigint,
      callback_tries integer not null default 0,
      answer text,
      request text not null,
      search_text text not null
    )`,
  `create index stepup_pending on stepup_notifications (user_key, seq, expires_at) where status = 'ACTIVE'`,
  `create index stepup_history on stepup_notifications (user_key, seq) where status <> 'ACTIVE'`,
  `create index stepup_expiry on stepup_notifications (expires_at) where status = 'ACTIVE'`,
  'create index stepup_outbox on stepup_notifications (callback_due_at) where callback_due_at is not null',
  `create table stepup_tickets (
      hash text primary key,
      purpose text not null,
      user_key text not null,
      subject text not null,
      credential_id text,
      data text not null,
      expires_at bigint not null
    )`,
  'create index stepup_tickets_user on stepup_tickets (user_key)',
  'create index stepup_tickets_expiry on stepup_tickets (expires_at)',
  `create table stepup_credentials (
      id text primary key,
      user_key text not null,
      kind text not null,
      fingerprint text not null,
      data text not null,
      sign_count bigint not null,
      created_at bigint not null,
      last_used_at bigint,
      unique (user_key, fingerprint)
    )`,
  `create table stepup_tallies (
      user_key text not null,
      method text not null,
      failures integer not null,
      pending integer not null,
      pending_until bigint not null,
      locked_until bigint not null,
      primary key (user_key, method)
    )`,
];
