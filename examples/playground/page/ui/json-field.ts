type Path = readonly [...(string | number)[], string];

/**
 * Finds a field in JSON text that a person may have edited. `replace` returns the text with a new value in that
 * field. The result is undefined if the text is not JSON, or the field's parent is missing.
 */
export function findJsonField(text: string, path: Path) {
  const [parentPath, key] = [path.slice(0, -1), path.at(-1) as string];
  function parse() {
    const root = JSON.parse(text);
    return { root, parent: parentPath.reduce((value, step) => value[step], root) };
  }
  try {
    const { parent } = parse();
    if (typeof parent !== 'object') return undefined;
    return {
      value: parent[key] as unknown,
      replace(value: unknown): string {
        const { root, parent } = parse();
        parent[key] = value;
        return JSON.stringify(root, null, 2);
      },
    };
  } catch {
    return undefined;
  }
}
