import { releasedPostgres } from './restore.js';
import { storedSuite } from './stored.js';

storedSuite(releasedPostgres);
