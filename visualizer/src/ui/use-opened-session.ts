import { useState } from 'preact/hooks';
import { listChildren, listLineage } from '../attempts/family.js';
import { getTitle } from '../attempts/format.js';
import type { Session } from '../attempts/session.js';
import type { ChildLink } from '../chart/diagram.js';

/**
 * Keeps track of which chart is shown: the selected session, or a child or parent that the person has opened from it.
 * A state that has started several children opens the latest one at the moment of `step`.
 */
export function useOpenedSession(sessions: readonly Session[], selected: Session | undefined, step?: number) {
  const [opened, setOpened] = useState<{ from: string | undefined; id: string }>();
  const shown = (opened?.from === selected?.id && sessions.find(({ id }) => id === opened?.id)) || selected;
  const open = ({ id }: Session) => setOpened({ from: selected?.id, id });

  const children = shown ? listChildren(sessions, shown) : [];
  const nextStep =
    shown === selected ? shown?.steps.find(({ number }) => step !== undefined && number > step) : undefined;
  const hasStarted = ({ steps }: Session) => !nextStep || (steps[0]?.at ?? 0) < nextStep.at;
  const links = [
    ...children.filter((child) => !hasStarted(child)).toReversed(),
    ...children.filter(hasStarted),
  ].map(
    (child): ChildLink => ({
      stateId: child.invokedBy?.state ?? '',
      title: getTitle(child),
      open: () => open(child),
    }),
  );
  return { shown, lineage: shown ? listLineage(sessions, shown) : [], children, links, open };
}
