import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { findLatest, listForeignRoots } from '../attempts/family.js';
import { isAttempt } from '../attempts/session.js';
import type { LiveSessions } from '../attempts/use-live-sessions.js';
import type { AuthLevel } from '../engine.js';
import { Button } from './button.js';
import { GettingStarted } from './getting-started.js';
import { SessionList } from './session-list.js';
import { useKeys } from './use-keys.js';
import { saveTrace, type TraceControls } from './use-trace.js';
import { Workspace } from './workspace.js';

interface Props {
  readonly live: LiveSessions & { clear(): void };
  readonly traceControls: TraceControls;
  readonly level: AuthLevel;
  onLevelChange(level: AuthLevel): void;
  onSimulate(): void;
}

/** Follows the latest attempt, until the person chooses an earlier attempt or step. */
export function LiveMode({ live, traceControls, level, onLevelChange, onSimulate }: Props) {
  const { trace, problem } = traceControls;
  const sessions = trace?.sessions ?? live.sessions;
  const attempts = sessions.filter(isAttempt);
  const otherCharts = listForeignRoots(sessions);
  const latest = findLatest(sessions);
  const fileInput = useRef<HTMLInputElement>(null);
  const [pin, setPin] = useState<{ id: string; step?: number | undefined }>();
  // Picking a level hides the latest attempt and shows that level's chart, until the next attempt arrives.
  const [hiddenAttemptId, setHiddenAttemptId] = useState<string>();

  const pinned = sessions.find(({ id }) => id === pin?.id);
  const session = pinned ?? (latest?.id === hiddenAttemptId ? undefined : latest);
  const attempt = attempts.find((candidate) => candidate === session);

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
      session={session}
      sessions={sessions}
      step={pinned && pin?.step}
      hint="The steps of an attempt appear here. Choose one to see the chart at that moment."
      onLevelChange={showLevel}
      onStepChange={(step) => choose(session?.id, step)}
    >
      <div class="heading">
        <h2>Attempts</h2>
        {!trace && (pinned || (latest && !session)) && (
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
      {attempts.length > 0 || trace ? (
        <SessionList name="Attempts" sessions={attempts} chosen={session} onChoose={({ id }) => choose(id)} />
      ) : (
        <GettingStarted live={live} onSimulate={onSimulate} />
      )}
      {otherCharts.length > 0 && (
        <div class="more-sessions">
          <h3>Other charts</h3>
          <SessionList
            name="Other charts"
            sessions={otherCharts}
            chosen={session}
            onChoose={({ id }) => choose(id)}
          />
        </div>
      )}
      <div class="toolbar">
        <Button
          icon="save"
          name="Save trace"
          isDisabled={sessions.length === 0}
          onPress={() => saveTrace(sessions)}
        />
        <Button icon="open" name="Open trace" onPress={() => fileInput.current?.click()} />
        <Button
          isIconOnly
          icon="clear"
          name="Clear ended attempts"
          isDisabled={sessions.length === 0 || !!trace}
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
