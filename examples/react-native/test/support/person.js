// Works the screen by roles and labels, as a screen reader's user would.
import { setTimeout } from 'node:timers/promises';
import { fireEvent, screen } from '@testing-library/react-native/pure';

/** Polls `query`. The library's `findBy` prints the whole screen at each miss, which takes most of a run. */
async function find(query, what) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await setTimeout(10)) {
    const [element] = query();
    if (element) return element;
  }
  const texts = screen.queryAllByText(/./).map(({ children }) => children.join(''));
  throw new Error(`The screen shows no ${what}, but:\n${texts.join('\n')}`);
}

let timeStamp = 0;

export async function press(name, { afterMs = 1000 } = {}) {
  const buttons = () => screen.queryAllByLabelText(name).filter(({ props }) => props.role === 'button');
  const button = await find(buttons, `button "${name}"`);
  timeStamp += afterMs;
  fireEvent.press(button, { timeStamp });
}

export async function type(label, text) {
  fireEvent.changeText(await find(() => screen.queryAllByLabelText(label), `field "${label}"`), text);
}

export const see = (text) => find(() => screen.queryAllByText(text), `text "${text}"`);
