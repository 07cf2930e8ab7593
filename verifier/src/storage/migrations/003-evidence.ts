import type { Dialect } from '../database.js';

// An instance of schema 1 checks no number and writes no evidence. During an upgrade, this makes it fail closed.
const numberWasChecked = `check (status <> 'UPDATED' or match_number is null or evidence is not null)`;

export const evidence = (dialect: Dialect) => [
  // Not validated on PostgreSQL: no old row has a number, and reading them all would hold the table's lock.
  `alter table stepup_notifications add column evidence text${dialect === 'postgres' ? `, add constraint stepup_number_checked ${numberWasChecked} not valid` : ` ${numberWasChecked}`}`,
  `alter table stepup_notifications add column wrong_numbers text not null default ''`,
  `alter table stepup_notifications add column refused_tries text not null default ''`,
  'alter table stepup_notifications add column refused_count integer not null default 0',
];
