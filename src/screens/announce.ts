import type { Guidance } from '../adapters/camera/types.js';
import type { ApprovalsView, Page } from './view.js';
import type { Wording } from './wording.js';

/** What a screen reader should hear beyond the title, which it reads when the focus moves there. */
export function announce(
  { name, text, camera, cards, notices, field, status }: Page<Guidance>,
  { say }: Wording,
): ApprovalsView['announcement'] {
  const count = name === 'requests' ? cards.filter(({ isClosed }) => !isClosed).length : 0;
  const parts = camera
    ? [camera.instruction, camera.hint, camera.progress?.label]
    : [
        field?.error ?? status ?? text,
        count > 0 && say('waiting', { count }),
        ...notices.flatMap((notice) => [notice.title, notice.text]),
      ];
  // A head movement has a deadline, so it cannot wait for the screen reader to finish.
  return { text: parts.filter(Boolean).join('\n'), isUrgent: !!(camera || field?.error) };
}
