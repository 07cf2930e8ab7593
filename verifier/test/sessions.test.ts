import { sessions } from './suite/sessions.js';
import { newSqlite } from './support/databases.js';

sessions(newSqlite);
