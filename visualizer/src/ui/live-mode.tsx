import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { LiveAttempts } from '../attempts/use-live-attempts.js';
import type { AuthLevel } from '../engine.js';
import { AttemptList } from './attempt-list.js';
import { Button } from './button.js';
import { GettingStarted } from './getting-started.js';
import { useKeys } from './use-keys.js';
import { saveTrace, type TraceControls } from './use-trace.js';
import { Workspace } from './workspace.js';

interface Props {
  readonly live: LiveAttempts & { clear(): void };
  readonly traceControls: TraceControls;
  readonly level: AuthLevel;
  onLevelChange(level: AuthLevel): void;
  onSimulate(): void;
}

/** Follows the latest attempt, until the person chooses an earlier attempt or step. */
export function LiveMode({ live, traceControls, level, onLevelChange, onSimulate }: Props) {
  const { trace, problem } = traceControls;
  const attempts = trace?.attempts ?? live.attempts;
  const latest = attempts.at(-1);
  const fileInput = useRef<HTMLInputElement>(null);
  const [pin, setPin] = useState<{ id: string; step?: number | undefined }>();
  // Picking a level hides the latest attempt and shows that level's chart, until the next attempt arrives.
  const [hiddenAttemptId, setHiddenAttemptId] = useState<string>();

  const pinned = attempts.find(({ id }) => id === pin?.id);
  const attempt = pinned ?? (latest?.id === hiddenAttemptId ? undefined : latest);

  function choose(id = latest?.id, step?: number): void {
    setPin(id === undefined || (id === latest?.id && step === undefined) ? undefined : { id, step });
    setHiddenAttemptId(undefined);
  }
  function showLevel(next: AuthLevel): void {
    if (next === attempt?.authlevel) return;
    setPin(undefined);
    setHiddenAttemptId(latest?.id);
    onLevelChange(next);
  }
  const createMoveHandler = (offset: number) => () =>
    choose((attempt && (attempts[attempts.indexOf(attempt) + offset] ?? attempt))?.id);
  useKeys({ j: createMoveHandler(-1), k: createMoveHandler(1), Escape: () => choose() });
  useLayoutEffect(() => choose(), [trace]);
  useLayoutEffect(() => attempt && onLevelChange(attempt.authlevel), [attempt?.authlevel]);

  return (
    <Workspace
      level={attempt?.authlevel ?? level}
      attempt={attempt}
      step={pinned && pin?.step}
      hint="The steps of an attempt appear here. Choose one to see the chart at that moment."
      onLevelChange={showLevel}
      onStepChange={(step) => choose(attempt?.id, step)}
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
          <Button isIconOnly icon="close" name="Dismiss" onPress={traceControls.dismiss} />
        </div>
      )}
      {trace && (
        <div class="notice">
          <p>
            From <bdi>{trace.name}</bdi>
          </p>
          <Button isIconOnly icon="close" name="Close the trace" onPress={traceControls.close} />
        </div>
      )}
      {latest ? (
        <AttemptList attempts={attempts} chosen={attempt} onChoose={({ id }) => choose(id)} />
      ) : (
        <GettingStarted live={live} onSimulate={onSimulate} />
      )}
      <div class="toolbar">
        <Button icon="save" name="Save trace" isDisabled={!latest} onPress={() => saveTrace(attempts)} />
        <Button icon="open" name="Open trace" onPress={() => fileInput.current?.click()} />
        <Button
          isIconOnly
          icon="clear"
          name="Clear ended attempts"
          isDisabled={!latest || !!trace}
          onPress={live.clear}
        />
        <input
          ref={fileInput}
          type="file"
          hidden
          onChange={({ currentTarget: input }) => {
            const file = input.files?.[0];
            if (file) void traceControls.open(file);
            // Clearing the input lets the person choose the same file again.
            input.value = '';
          }}
        />
      </div>
    </Workspace>
  );
}
