import { sessions } from './suite/sessions.js';
import { newPostgres } from './support/databases.js';

sessions(newPostgres);
