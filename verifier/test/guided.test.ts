import { guidedCaptures } from './suite/guided.js';
import { newSqlite } from './support/databases.js';

guidedCaptures(newSqlite);
