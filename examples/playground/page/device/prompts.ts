import { createStore } from '../store.js';

/** A yes-or-no question that an adapter shows on the phone's screen. */
export interface Prompt {
  readonly kind: 'app-check' | 'sensor';
  answer(this: void, isYes: boolean): void;
}

/** Lets an adapter show a prompt and await the person's answer. */
export function createPrompts() {
  const current = createStore<Prompt | undefined>(undefined);

  /** If `signal` aborts because the attempt has ended, the prompt closes and the answer is no. */
  function ask(kind: Prompt['kind'], signal: AbortSignal): Promise<boolean> {
    return new Promise((resolve) => {
      if (signal.aborted) return resolve(false);
      const prompt: Prompt = {
        kind,
        answer(isYes) {
          if (current.getSnapshot() === prompt) current.set(undefined);
          resolve(isYes);
        },
      };
      signal.addEventListener('abort', () => prompt.answer(false), { once: true });
      current.set(prompt);
    });
  }

  return { current, ask };
}

export type Prompts = ReturnType<typeof createPrompts>;
