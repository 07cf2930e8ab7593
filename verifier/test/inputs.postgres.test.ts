import { inputs } from './suite/inputs.js';
import { newPostgres } from './support/databases.js';

inputs(async () => (await newPostgres()).location, 40);
