import { proofSuite } from './suite/proofs.js';
import { newPostgres } from './support/databases.js';

proofSuite(newPostgres);
