import { useRef } from 'preact/hooks';
import { Button } from './button.js';
import { useKeys } from './use-keys.js';

const shortcuts = [
  ['L S P', 'Live, Simulate, Paths'],
  ['0 1 2 3 4', 'Show a level'],
  ['V', 'Chart or sequence'],
  ['Backspace', 'Back to the parent chart'],
  ['← →', 'Previous or next step'],
  ['J K', 'Older or newer attempt'],
  ['Esc', 'Back to the latest attempt'],
  ['U R', 'Undo or restart a simulation'],
  ['+ - F', 'Zoom in, zoom out, fit'],
  ['← ↑ ↓ →', 'Pan, while the chart has the focus'],
  ['T', 'Light or dark'],
  ['?', 'This list'],
] as const;

/** A button that opens a dialog with the keyboard shortcuts. */
export function Shortcuts() {
  const dialog = useRef<HTMLDialogElement>(null);
  const open = () => dialog.current?.showModal();
  useKeys({ '?': open });
  return (
    <>
      <Button isIconOnly icon="keys" name="Keyboard shortcuts" onPress={open} />
      <dialog ref={dialog} aria-labelledby="shortcuts-title">
        <div class="heading">
          <h2 id="shortcuts-title">Keyboard shortcuts</h2>
          <Button isIconOnly icon="close" name="Close" onPress={() => dialog.current?.close()} />
        </div>
        <dl class="facts">
          {shortcuts.flatMap(([keys, meaning]) => [
            <dt key={keys}>
              {keys.split(' ').map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dt>,
            <dd key={meaning}>{meaning}</dd>,
          ])}
        </dl>
        <p class="lede">
          <a href="./THIRD-PARTY-NOTICES.md" target="_blank" rel="noopener">
            Licences of the libraries in this page
          </a>
        </p>
      </dialog>
    </>
  );
}
