/** Input over these limits is refused without being read any further. Lengths count UTF-16 code units. */
export const limits = {
  /** Notifications in one list. */
  notifications: 100_000,
  /** Buttons on one notification. */
  actions: 50,
  /** Languages of one notification. */
  messages: 200,
  /** Keys in one object. */
  keys: 200,
  /** How deeply objects and arrays may be nested in a notification. */
  depth: 16,
  /** An id, label, action, caption or language. */
  name: 1_000,
  /** A subject, message or URL. */
  text: 20_000,
  /** A notification's `body` when it comes as JSON text, and a file given to `stepup check`. */
  json: 5_000_000,
  /** `expires_in`, in seconds: a year. */
  lifetime: 31_536_000,
} as const;
