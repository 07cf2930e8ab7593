import { readFileSync } from 'node:fs';
import { median, timed } from '../support/report.js';
import type { Server } from './server.js';

/** One way of doing a round's work. `server` is the process that `run` calls, if there is one. */
interface Side {
  readonly name: string;
  readonly server?: Server;
  run(): Promise<unknown>;
}

export const warmUps = 3;

/**
 * The CPU time of the throwaway PostgreSQL and all its processes. It is 0 for any other server, and where there is
 * no /proc. Fields 14 to 17 of proc_pid_stat(5) count hundredths of a second, and include the children that ended.
 */
function readPostgresCpuMs(): number {
  if (!process.env.PGDATA || process.platform !== 'linux') return 0;
  const main = Number.parseInt(readFileSync(`${process.env.PGDATA}/postmaster.pid`, 'utf8'), 10);
  const children = readFileSync(`/proc/${main}/task/${main}/children`, 'utf8').split(' ').filter(Boolean);
  try {
    const stats = [main, ...children].map((pid) => readFileSync(`/proc/${pid}/stat`, 'utf8').split(' '));
    return stats
      .flatMap((fields) => fields.slice(13, 17))
      .reduce((sum, ticks) => sum + 10 * Number(ticks), 0);
  } catch (error) {
    const hasChildEnded = ['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code ?? '');
    if (hasChildEnded) return readPostgresCpuMs();
    throw error;
  }
}

async function readCpuMs(server: Server | undefined) {
  const { user, system } = process.cpuUsage();
  return {
    clients: (user + system) / 1000,
    verifier: (await server?.readCpuMs()) ?? 0,
    PostgreSQL: readPostgresCpuMs(),
  };
}

async function measureRound({ run, server }: Side) {
  const before = await readCpuMs(server);
  const ms = await timed(run);
  const after = await readCpuMs(server);
  return {
    ms,
    clients: after.clients - before.clients,
    verifier: after.verifier - before.verifier,
    PostgreSQL: after.PostgreSQL - before.PostgreSQL,
  };
}

type Round = Awaited<ReturnType<typeof measureRound>>;

/** Prints a side's rate and CPU time, and returns the rate. */
function summarize(name: string, rounds: readonly Round[], operationsPerRound: number): number {
  const msPerOperation = (part: keyof Round) =>
    median(rounds.map((round) => round[part])) / operationsPerRound;
  const parts = (['verifier', 'PostgreSQL', 'clients'] as const).filter((part) => msPerOperation(part) > 0);
  const total = parts.reduce((sum, part) => sum + msPerOperation(part), 0);
  const shares = parts.map((part) => `${part} ${msPerOperation(part).toFixed(2)}`).join(', ');
  const rate = 1000 / msPerOperation('ms');
  console.log(`  ${name}: ${Math.round(rate)} a second, each with ${total.toFixed(2)} ms of CPU (${shares})`);
  return rate;
}

/** Runs the sides in turns, so that load on the machine affects them alike. Resolves each one's median rate. */
export async function compareRates(sides: readonly Side[], rounds: number, operationsPerRound: number) {
  const measured = sides.map((side) => ({ side, results: [] as Round[] }));
  for (let round = 0; round < warmUps + rounds; round++)
    for (const { side, results } of measured) results.push(await measureRound(side));
  return measured.map(({ side, results }) =>
    summarize(side.name, results.slice(warmUps), operationsPerRound),
  );
}

/** Prints a ratio beside the least that it should be. */
export function reportAtLeast(measure: string, ratio: number, min: number): void {
  console.log(
    `${measure}: ${ratio.toFixed(2)} times (target: at least ${min}; ${ratio >= min ? 'met' : 'MISSED'})`,
  );
}
