import * as z from 'zod/mini';
import { decode, describe, describePath, type Path, parseJson } from '../engine.js';
import {
  attemptSchema,
  chartSchema,
  foreignSessionSchema,
  isAttempt,
  maxSessionsOfEachKind,
  type Session,
} from './session.js';

const format = 'stepup-trace';
/** Raise the version only for a change that older readers would misread, and keep reading every earlier version. */
const version = 1;

/** The most sessions, of `maxSteps` steps each, take about 40 MB. */
export const maxTraceBytes = 50_000_000;

/** A trace holds its charts, so that it shows what ran even after the engine's charts have changed. */
const traceSchema = z.object({
  charts: z.array(chartSchema).check(z.maxLength(2 * maxSessionsOfEachKind)),
  attempts: z.array(z.extend(attemptSchema, { chart: z.number() })).check(z.maxLength(maxSessionsOfEachKind)),
  /** The sessions of foreign charts. */
  actors: z.optional(
    z.array(z.extend(foreignSessionSchema, { chart: z.number() })).check(z.maxLength(maxSessionsOfEachKind)),
  ),
});

export function writeTrace(sessions: readonly Session[]): string {
  const charts = [...new Set(sessions.map(({ chart }) => JSON.stringify(chart)))];
  const toSaved = ({ chart, isRunning, ...rest }: Session) => ({
    ...rest,
    chart: charts.indexOf(JSON.stringify(chart)),
  });
  const actors = sessions.filter((session) => !isAttempt(session)).map(toSaved);
  const trace = {
    format,
    version,
    attempts: sessions.filter(isAttempt).map(toSaved),
    ...(actors.length > 0 && { actors }),
    charts: charts.map((chart) => JSON.parse(chart)),
  };
  return `${JSON.stringify(trace, null, 2)}\n`;
}

type ReadTraceResult =
  | { readonly ok: true; readonly sessions: readonly Session[] }
  | { readonly ok: false; readonly message: string };

const whereTracesComeFrom = 'Traces come from Save trace.';
const refuse = (message: string): ReadTraceResult => ({ ok: false, message });

const isObject = (value: unknown): value is Record<string | number, unknown> =>
  typeof value === 'object' && value !== null;

export function readTrace(bytes: Uint8Array): ReadTraceResult {
  if (bytes.length > maxTraceBytes)
    return refuse(`It is larger than ${maxTraceBytes / 1e6} MB, which no trace is.`);
  if (bytes.length === 0) return refuse('It is empty.');
  const decoded = decode(bytes);
  const parsed = decoded.ok ? parseJson(decoded.text) : decoded;
  if (!parsed.ok) {
    const { line, column, message } = parsed.fault;
    // For a picture or a log file, a line number would wrongly suggest that the file can be repaired.
    const isOtherFileType = decoded.ok ? !decoded.text.includes(format) : line === 1 && column === 1;
    return refuse(
      isOtherFileType
        ? `It is not a trace: a trace is JSON in UTF-8 or UTF-16. ${whereTracesComeFrom}`
        : `Line ${line}: ${message}`,
    );
  }
  const [conflict] = parsed.conflicts;
  if (conflict) return refuse(`Line ${conflict.line}: ${conflict.message}`);

  const header = isObject(parsed.value) ? parsed.value : {};
  if (header.format !== format) {
    return refuse(`It is JSON, but not a trace: it has no "format": "${format}". ${whereTracesComeFrom}`);
  }
  if (header.version !== version) {
    const advice = Number(header.version) > version ? ' Open it with a newer stepup-engine.' : '';
    return refuse(
      `Its version is ${describe(header.version)}; this inspector reads version ${version}.${advice}`,
    );
  }

  const refuseField = (path: Path, expected: string) => {
    const found = describe(
      path.reduce<unknown>((value, key) => (isObject(value) ? value[key] : undefined), parsed.value),
    );
    return refuse(
      `Line ${parsed.locate(path).line}: ${describePath(path)}: found ${found}; expected ${expected}.`,
    );
  };
  const result = traceSchema.safeParse(parsed.value);
  if (!result.success) {
    const [issue] = result.error.issues as [z.core.$ZodIssue];
    return refuseField(issue.path as Path, describeExpectation(issue));
  }
  const sessions: Session[] = [];
  for (const list of ['attempts', 'actors'] as const) {
    for (const [index, session] of (result.data[list] ?? []).entries()) {
      const chart = result.data.charts[session.chart];
      if (!chart) return refuseField([list, index, 'chart'], 'the place of one of the charts');
      if (sessions.some(({ id }) => id === session.id))
        return refuseField([list, index, 'id'], 'an id of its own');
      sessions.push({ ...session, chart, isRunning: false });
    }
  }
  return sessions.length > 0 ? { ok: true, sessions } : refuseField(['attempts'], 'at least 1');
}

const typeNames: Record<string, string> = {
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  never: 'states nested less deeply',
};

function describeExpectation(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case 'invalid_type':
      return typeNames[issue.expected] ?? 'an object';
    case 'invalid_value':
      return `one of ${issue.values.join(', ')}`;
    case 'too_big':
      return `at most ${issue.maximum}`;
    case 'too_small':
      return `at least ${issue.minimum}`;
    case 'invalid_union':
      return 'text or a list';
    case 'custom':
      return issue.message;
    default:
      return 'a shorter name';
  }
}
