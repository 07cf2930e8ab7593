// Works the screen by roles and labels, as a screen reader's user would.
import { setTimeout } from 'node:timers/promises';
import { fireEvent, screen } from '@testing-library/react-native/pure';
import { explain } from 'stepup-engine';

/** Polls `query`. The library's `findBy` prints the whole screen at each miss, which takes most of a run. */
async function find(query, what) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await setTimeout(10)) {
    const [element] = query();
    if (element) return element;
  }
  const texts = screen.queryAllByText(/./).map(({ children }) => children.join(''));
  throw new Error(`The screen shows no ${what}, but:\n${texts.join('\n')}`);
}

/** Waits for the button to take presses, as it does half a second after it has appeared. */
export async function press(name) {
  const isReady = ({ props }) =>
    (props.role ?? props.accessibilityRole) === 'button' && !props.accessibilityState.disabled;
  fireEvent.press(await find(() => screen.queryAllByLabelText(name).filter(isReady), `button "${name}"`));
}

export async function type(label, text) {
  fireEvent.changeText(await find(() => screen.queryAllByLabelText(label), `field "${label}"`), text);
}

export const see = (text) => find(() => screen.queryAllByText(text), `text "${text}"`);

/** The title and the text that explain this outcome. */
export function describeOutcome(outcome) {
  const { title, sentence, advice } = explain(outcome);
  return [title, `${sentence} ${advice}`.trim()];
}

export async function seeOutcome(outcome) {
  for (const text of describeOutcome(outcome)) await see(text);
}
