/** Changes a long text piece by piece, because one pass of a regular expression holds all its matches in memory. */
export const mapInPieces = (text: string, change: (piece: string) => string): string =>
  text.replace(/.{1,8192}/gs, (piece) => change(piece));
