import { releasedSqlite } from './released/restore.js';
import { upgrades } from './suite/upgrades.js';

upgrades(releasedSqlite, 'select name, sql from sqlite_master order by name');
