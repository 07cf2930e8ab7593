export { isWatchRequest } from './is-watch-request.js';
export { nodeRequestOf, toNodeHandler } from './to-node-handler.js';
