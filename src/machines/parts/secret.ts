/**
 * Carries a password through an XState event. Inspectors and persisted snapshots copy events and inputs
 * whole; a private field is the one place that they cannot reach.
 */
export class Secret {
  #value: string | undefined;

  constructor(value: string) {
    this.#value = value;
  }

  /** Gives the value once, so that an event kept in somebody's log holds nothing afterwards. */
  static take(secret: Secret): string | undefined {
    const value = secret.#value;
    secret.#value = undefined;
    return value;
  }

  toJSON(): string {
    return '[secret]';
  }
}

/** The event that answers the level-1 chart's question, with the password out of every inspector's reach. */
export function passwordEvent(password: string): { readonly type: 'setPassword'; readonly password: Secret } {
  return { type: 'setPassword', password: new Secret(password) };
}
