/** A problem that the person who starts the playground can fix. It is printed without a stack trace. */
export class StartError extends Error {}
