import { useEffect, useState } from 'preact/hooks';
import type { Session } from '../attempts/session.js';
import { maxTraceBytes, readTrace, writeTrace } from '../attempts/trace.js';
import { displayText } from '../engine.js';
import { download } from './download.js';

/** The open trace file, if any, and its controls. Live sessions are still recorded while a file is open. */
export interface TraceControls {
  readonly trace: { readonly name: string; readonly sessions: readonly Session[] } | undefined;
  /** Why the last file did not open. */
  readonly problem: string | undefined;
  open(file: File): Promise<void>;
  close(): void;
  dismiss(): void;
}

export function saveTrace(sessions: readonly Session[]): void {
  const timestamp = new Date().toISOString().slice(0, 19).replaceAll(':', '-');
  download(`stepup-trace-${timestamp}.json`, 'application/json', writeTrace(sessions));
}

/** Keeps the open trace file. It also opens a file that is dropped anywhere on the page. */
export function useTrace(onFile: () => void): TraceControls {
  const [trace, setTrace] = useState<TraceControls['trace']>();
  const [problem, setProblem] = useState<string>();

  async function open(file: File): Promise<void> {
    const result = await file
      .slice(0, maxTraceBytes + 1)
      .arrayBuffer()
      .then(
        (bytes) => readTrace(new Uint8Array(bytes)),
        () => ({ ok: false, message: 'It could not be read. Is it a folder?' }) as const,
      );
    const name = displayText(file.name);
    if (result.ok) setTrace({ name, sessions: result.sessions });
    setProblem(result.ok ? undefined : `Cannot open ${name}. ${result.message}`);
    onFile();
  }

  useEffect(() => {
    function onDragEvent(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      const file = event.dataTransfer.files[0];
      if (event.type === 'drop' && file) void open(file);
    }
    const types = ['dragover', 'drop'] as const;
    for (const type of types) addEventListener(type, onDragEvent);
    return () => {
      for (const type of types) removeEventListener(type, onDragEvent);
    };
  });

  return { trace, problem, open, close: () => setTrace(undefined), dismiss: () => setProblem(undefined) };
}
