import { proofSuite } from './suite/proofs.js';
import { newSqlite } from './support/databases.js';

proofSuite(newSqlite);
