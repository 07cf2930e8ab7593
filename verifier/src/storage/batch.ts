import type { SelectQueryBuilder } from 'kysely';
import type { Dialect } from './database.js';

/** Takes up to `count` rows that no other instance is working on. SQLite has only one writer at a time. */
export const batchOf = <Tables, Name extends keyof Tables, Row>(
  rows: SelectQueryBuilder<Tables, Name, Row>,
  count: number,
  dialect: Dialect,
) => (dialect === 'postgres' ? rows.limit(count).forUpdate().skipLocked() : rows.limit(count));
