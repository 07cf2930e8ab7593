import { type ReactNode, useEffect, useId, useRef } from 'react';

interface Props {
  readonly title: string;
  readonly onEscape: () => void;
  readonly children: ReactNode;
}

/** A dialog that covers only the phone, so that the bank's pane stays usable while it is open. */
export function Sheet({ title, onEscape, children }: Props) {
  const id = useId();
  const dialog = useRef<HTMLDivElement>(null);
  const isFirstRender = useRef(true);

  // The sheet takes the focus when it opens, and again when a step removes the focused control. It never focuses a
  // button, because a key that is still held down would press it.
  useEffect(() => {
    if (isFirstRender.current || document.activeElement === document.body)
      (dialog.current?.querySelector<HTMLElement>('input[type=password]') ?? dialog.current)?.focus({
        preventScroll: true,
      });
    isFirstRender.current = false;
  });

  return (
    <div
      className="backdrop"
      role="dialog"
      aria-labelledby={id}
      tabIndex={-1}
      ref={dialog}
      onKeyDown={({ key }) => key === 'Escape' && onEscape()}
      // A click beside the sheet must not take the focus from the password field.
      onMouseDown={(event) => event.target === event.currentTarget && event.preventDefault()}
    >
      <div className="sheet">
        <h3 id={id}>{title}</h3>
        {children}
      </div>
    </div>
  );
}

export function Waiting({ children }: { children: ReactNode }) {
  return (
    <p className="waiting" role="status">
      {children}
    </p>
  );
}
