export { nodeRequestOf, toNodeHandler } from './to-node-handler.js';
