const table = 'stepup_notifications';

/** It drops no column and adds none that needs a value, so that an instance of schema 1 keeps running beside it. */
export const requests = () => [
  `alter table ${table} add column match_number text`,
  `alter table ${table} add column cancel_reason text`,
  `alter table ${table} add column idempotency_key text`,
  `alter table ${table} add column change_mark bigint`,
  `alter table ${table} add column push_user text`,
  `alter table ${table} add column push_due_at bigint`,
  `alter table ${table} add column push_tries integer not null default 0`,
  `create unique index stepup_idempotency on ${table} (enterprise_key, idempotency_key) where idempotency_key is not null`,
  `create index stepup_changes on ${table} (change_mark) where change_mark is not null`,
  `create index stepup_pushes on ${table} (push_due_at) where status = 'ACTIVE' and push_due_at is not null`,
  `create index stepup_callbacks on ${table} (enterprise_key, callback_due_at) where callback_due_at is not null`,
  `create index stepup_failed_callbacks on ${table} (seq) where callback_status = 'FAILED'`,
  `create index stepup_retention on ${table} (updated_at) where status <> 'ACTIVE'`,
  // Narrowed in name only, so that a query for one user cannot pick it: see `isActiveByExpiry`.
  'drop index stepup_expiry',
  `create index stepup_expiry on ${table} (expires_at) where status = 'ACTIVE' and callback_tries >= 0`,
  `create table stepup_floods (
      user_key text not null,
      enterprise_key text not null,
      pushes text not null,
      muted_until bigint not null,
      expires_at bigint not null,
      primary key (user_key, enterprise_key)
    )`,
  'create index stepup_floods_expiry on stepup_floods (expires_at)',
];
