import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Feed } from '../attempts/feed.js';
import type { AuthLevel } from '../engine.js';
import { AttemptList } from './attempt-list.js';
import { Button } from './button.js';
import { GettingStarted } from './getting-started.js';
import { useKeys } from './use-keys.js';
import { saveTrace, type TraceControls } from './use-trace.js';
import { Workspace } from './workspace.js';

interface Props {
  readonly feed: Feed & { clear(): void };
  readonly files: TraceControls;
  readonly level: AuthLevel;
  onLevel(level: AuthLevel): void;
  onSimulate(): void;
}

/** Follows the latest attempt, until the person chooses an earlier attempt or step. */
export function LiveMode({ feed, files, level, onLevel, onSimulate }: Props) {
  const { trace, problem } = files;
  const attempts = trace?.attempts ?? feed.attempts;
  const latest = attempts.at(-1);
  const picker = useRef<HTMLInputElement>(null);
  const [pin, setPin] = useState<{ id: string; step?: number | undefined }>();
  // Picking a level shows its bare chart, but only until the next attempt comes.
  const [leftAt, setLeftAt] = useState<string>();

  const pinned = attempts.find(({ id }) => id === pin?.id);
  const attempt = pinned ?? (latest?.id === leftAt ? undefined : latest);

  function choose(id = latest?.id, step?: number): void {
    setPin(id === undefined || (id === latest?.id && step === undefined) ? undefined : { id, step });
    setLeftAt(undefined);
  }
  function browse(next: AuthLevel): void {
    if (next === attempt?.authlevel) return;
    setPin(undefined);
    setLeftAt(latest?.id);
    onLevel(next);
  }
  const move = (by: number) => () =>
    choose((attempt && (attempts[attempts.indexOf(attempt) + by] ?? attempt))?.id);
  useKeys({ j: move(-1), k: move(1), Escape: () => choose() });
  useLayoutEffect(() => choose(), [trace]);
  useLayoutEffect(() => attempt && onLevel(attempt.authlevel), [attempt?.authlevel]);

  return (
    <Workspace
      level={attempt?.authlevel ?? level}
      attempt={attempt}
      step={pinned && pin?.step}
      hint="The steps of an attempt appear here. Choose one to see the chart at that moment."
      onLevel={browse}
      onStep={(step) => choose(attempt?.id, step)}
    >
      <div class="heading">
        <h2>Attempts</h2>
        {!trace && latest && (pinned || !attempt) && (
          <Button icon="play" name="Follow live" onPress={() => choose()} />
        )}
      </div>
      {problem && (
        <div class="notice problem">
          <p role="alert">{problem}</p>
          <Button isBare icon="close" name="Dismiss" onPress={files.dismiss} />
        </div>
      )}
      {trace && (
        <div class="notice">
          <p>
            From <bdi>{trace.name}</bdi>
          </p>
          <Button isBare icon="close" name="Close the trace" onPress={files.close} />
        </div>
      )}
      {latest ? (
        <AttemptList attempts={attempts} chosen={attempt} onChoose={({ id }) => choose(id)} />
      ) : (
        <GettingStarted feed={feed} onSimulate={onSimulate} />
      )}
      <div class="toolbar">
        <Button icon="save" name="Save trace" isDisabled={!latest} onPress={() => saveTrace(attempts)} />
        <Button icon="open" name="Open trace" onPress={() => picker.current?.click()} />
        <Button
          isBare
          icon="clear"
          name="Clear ended attempts"
          isDisabled={!latest || !!trace}
          onPress={feed.clear}
        />
        <input
          ref={picker}
          type="file"
          hidden
          onChange={({ currentTarget: input }) => {
            const file = input.files?.[0];
            if (file) void files.open(file);
            // So that choosing the same file again counts as a change.
            input.value = '';
          }}
        />
      </div>
    </Workspace>
  );
}
