import { getTitle } from '../attempts/format.js';
import type { Session } from '../attempts/session.js';
import { Button } from './button.js';
import { useKeys } from './use-keys.js';

/** The way back from a child chart. It shows nothing for a chart without a parent. */
export function Breadcrumbs({
  lineage,
  onOpen,
}: {
  lineage: readonly Session[];
  onOpen(session: Session): void;
}) {
  const parent = lineage.at(-2);
  const goBack = () => parent && onOpen(parent);
  useKeys({ Backspace: goBack });
  if (!parent) return null;
  return (
    <nav class="breadcrumbs" aria-label="Parent charts">
      <Button isIconOnly icon="back" name="Back to the parent chart" onPress={goBack} />
      {lineage.map((session) => (
        <button
          key={session.id}
          type="button"
          class="clip"
          aria-current={session === lineage.at(-1) ? 'page' : undefined}
          onClick={() => onOpen(session)}
        >
          <bdi>{getTitle(session)}</bdi>
        </button>
      ))}
    </nav>
  );
}
