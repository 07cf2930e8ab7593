import { newPostgres } from '../support/databases.js';
import { databaseSuites } from './databases.js';
import { releasedPostgres } from './restore.js';

databaseSuites(releasedPostgres, newPostgres);
