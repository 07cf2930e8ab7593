type Path = readonly [...(string | number)[], string];

/** One field of JSON that a person may have edited, and the text with another value. Nothing where it has no place. */
export function fieldIn(text: string, path: Path) {
  const [steps, key] = [path.slice(0, -1), path.at(-1) as string];
  function open() {
    const whole = JSON.parse(text);
    return { whole, holder: steps.reduce((value, step) => value[step], whole) };
  }
  try {
    const { holder } = open();
    if (typeof holder !== 'object') return undefined;
    return {
      value: holder[key] as unknown,
      replace(value: unknown): string {
        const { whole, holder } = open();
        holder[key] = value;
        return JSON.stringify(whole, null, 2);
      },
    };
  } catch {
    return undefined;
  }
}
