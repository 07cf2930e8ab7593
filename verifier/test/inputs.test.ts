import { inputs } from './suite/inputs.js';

inputs(() => ':memory:', 10);
