/** A library sets these once, as it loads, and needs them from then on. The AWS SDK and sharp use no underscore. */
const isSetByLibrary = (name) => name.startsWith('_') || ['awslambda', 'VIPSHOME'].includes(name);

function rememberProperties(label, owner) {
  // Some getters make a new value on each read.
  const isComparable = (name) => !isSetByLibrary(name) && Object.is(owner[name], owner[name]);
  const listNames = () => Object.getOwnPropertyNames(owner).filter(isComparable);
  const before = new Map(
    listNames().map((name) => [name, [owner[name], Object.getOwnPropertyDescriptor(owner, name)]]),
  );
  return () =>
    [...new Set([...before.keys(), ...listNames()])].flatMap((name) => {
      const [value, descriptor] = before.get(name) ?? [];
      if (Object.is(owner[name], value)) return [];
      if (descriptor) Object.defineProperty(owner, name, descriptor);
      else delete owner[name];
      // Some globals, such as `performance`, keep their value behind a setter.
      descriptor?.set?.call(owner, value);
      return `${label}.${name}`;
    });
}

/** Returns a function that undoes each later change to a global or the environment, and lists what it undid. */
export function rememberGlobals() {
  const owners = { globalThis, Date, Math, 'process.env': process.env };
  const restorers = Object.entries(owners).map(([label, owner]) => rememberProperties(label, owner));
  return () => restorers.flatMap((restore) => restore());
}
