/** Lets a value of unknown shape be read safely. Each property is `unknown`, and null has none. */
export const asRecord = (value: unknown) => (value ?? {}) as Readonly<Record<string, unknown>>;
