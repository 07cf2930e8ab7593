import { guidedCaptures } from './suite/guided.js';
import { newPostgres } from './support/databases.js';

guidedCaptures(newPostgres);
