interface Candidate {
  /** The id of a foreign chart. Attempts have none, so that they are dropped in order of age. */
  readonly chartId: string | undefined;
  readonly hasEnded: boolean;
}

/**
 * Chooses the session that makes room for a new one, from a list with the oldest first. One that has ended goes first,
 * because an old one may still be waiting for a person. Of those, the oldest of the most frequent chart goes, because a
 * capture runs a small chart for every frame.
 */
export function chooseDropped<T extends Candidate>(sessions: readonly T[]): T | undefined {
  const ended = sessions.filter(({ hasEnded }) => hasEnded);
  const counts = new Map<string | undefined, number>();
  for (const { chartId } of ended) counts.set(chartId, (counts.get(chartId) ?? 0) + 1);
  const highest = Math.max(...counts.values());
  return ended.find(({ chartId }) => counts.get(chartId) === highest) ?? sessions[0];
}
