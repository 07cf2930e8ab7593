import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { getTitle } from '../attempts/format.js';
import { isAttempt, type Session, type Step } from '../attempts/session.js';
import { buildHighlight } from '../chart/highlight.js';
import { getBundledDefinition, levelNames, levels } from '../chart/levels.js';
import type { AuthLevel } from '../engine.js';
import { Breadcrumbs } from './breadcrumbs.js';
import { Canvas } from './canvas.js';
import { Legend } from './legend.js';
import { SegmentedControl } from './segmented-control.js';
import { SequenceView } from './sequence-view.js';
import { SessionList } from './session-list.js';
import { Timeline } from './timeline.js';
import { useKeys } from './use-keys.js';
import { useOpenedSession } from './use-opened-session.js';

interface Props {
  /** The mode's own panel. */
  readonly children: ComponentChildren;
  readonly level: AuthLevel;
  readonly session: Session | undefined;
  /** Where the parents and children of `session` are found. */
  readonly sessions?: readonly Session[];
  readonly step: number | undefined;
  readonly nextStep?: Step | undefined;
  readonly isSimulated?: boolean;
  /** What the timeline says while there is no attempt. */
  readonly hint: string;
  onLevelChange(level: AuthLevel): void;
  onStepChange(step: number | undefined): void;
}

const views = ['Chart', 'Sequence'] as const;
const noSessions: readonly Session[] = [];

/** The layout that all three modes share: the mode's panel, the chart, and the timeline of one session. */
export function Workspace({
  children,
  level,
  session,
  sessions = noSessions,
  step,
  nextStep,
  isSimulated = false,
  hint,
  onLevelChange,
  onStepChange,
}: Props) {
  const [view, setView] = useState<(typeof views)[number]>('Chart');
  const { shown, lineage, children: childSessions, links, open } = useOpenedSession(sessions, session, step);
  const [openedStep, setOpenedStep] = useState<{ id: string | undefined; step: number | undefined }>();
  const shownStep = shown === session ? step : openedStep?.id === shown?.id ? openedStep?.step : undefined;
  const chooseStep = (next: number | undefined) =>
    shown === session ? onStepChange(next) : setOpenedStep({ id: shown?.id, step: next });
  const definition = shown?.chart ?? getBundledDefinition(level);
  const showsSequence = shown !== undefined && view === 'Sequence';
  useKeys({ v: () => setView(view === 'Chart' ? 'Sequence' : 'Chart') });
  useKeys(Object.fromEntries(levels.map((option) => [option, () => onLevelChange(option)])));
  return (
    <main class="workspace">
      <SegmentedControl
        name="Level"
        value={session && !isAttempt(session) ? undefined : level}
        options={levels}
        onChange={onLevelChange}
        caption={(option) => (
          <>
            <span class="digit">{option}</span> {levelNames[option]}
          </>
        )}
      />
      <div class="panel controls">{children}</div>
      <div class="stage">
        <Breadcrumbs lineage={lineage} onOpen={open} />
        {showsSequence ? (
          <SequenceView session={shown} sessions={sessions} chosen={shownStep} onChoose={chooseStep} />
        ) : (
          <Canvas
            definition={definition}
            highlight={buildHighlight(shown, shownStep, nextStep)}
            links={links}
          />
        )}
      </div>
      <section class="panel timeline" aria-label="Timeline">
        <div class="heading">
          <h2 class="clip" title={definition.id}>
            <bdi>{shown ? getTitle(shown) : `Level ${level}`}</bdi>
          </h2>
          {shown && (
            <SegmentedControl
              name="View"
              value={view}
              options={views}
              caption={(name) => name}
              onChange={setView}
            />
          )}
        </div>
        {definition.description && <p class="lede">{definition.description}</p>}
        {shown ? (
          <Timeline session={shown} chosen={shownStep} isSimulated={isSimulated} onChoose={chooseStep} />
        ) : (
          <p class="placeholder">{hint}</p>
        )}
        {childSessions.length > 0 && (
          <div class="more-sessions">
            <h3>Child charts</h3>
            <SessionList name="Child charts" sessions={childSessions} onChoose={open} />
          </div>
        )}
        {!showsSequence && <Legend hasChildren={links.length > 0} />}
      </section>
    </main>
  );
}
