/** Prints one measure beside its target, and says whether it was met. */
export function report(measure: string, value: number, unit: string, max: number): boolean {
  const isMet = value <= max;
  console.log(
    `${measure}: ${value.toFixed(2)} ${unit} (target: at most ${max}; ${isMet ? 'met' : 'MISSED'})`,
  );
  return isMet;
}

export const median = (values: readonly number[]) =>
  [...values].sort((a, b) => a - b)[values.length >> 1] as number;

/**
 * Runs the tasks in turns, so that load on the machine affects them alike. Each task returns its own milliseconds,
 * and the result is the median for each task.
 */
export async function measureInTurns(
  rounds: number,
  tasks: readonly (() => Promise<number>)[],
): Promise<number[]> {
  const times = tasks.map((): number[] => []);
  const warmUps = 3;
  for (let round = 0; round < warmUps + rounds; round++) {
    for (const [index, task] of tasks.entries()) times[index]?.push(await task());
  }
  return times.map((all) => median(all.slice(warmUps)));
}

/** Runs the task, and returns the milliseconds that it took. */
export async function timed(task: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await task();
  return performance.now() - start;
}
