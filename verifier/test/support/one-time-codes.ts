/** A hook that accepts each of these codes once. */
export const oneTimeCodes = (...codes) => {
  const unused = new Set(codes);
  return (call) => unused.delete(call.approval ?? call.proof);
};
