import type { SubmitEvent } from 'react';
import type { CardPrompt } from './card-chart.js';

function answer(event: SubmitEvent<HTMLFormElement>): void {
  event.preventDefault();
  const form = event.currentTarget;
  form.closest('stepup-approvals')?.answer(String(new FormData(form).get('response')).trim());
}

const focus = (input: HTMLInputElement | null) => input?.focus();

/** Draws the card chart's question, in the slot that the element keeps for a question of that name. */
export function CardQuestion({ challenge, attemptsLeft }: CardPrompt) {
  return (
    <form slot="question-card" className="card-question" onSubmit={answer}>
      <p>
        Type this into your card reader <strong data-challenge>{challenge}</strong>
      </p>
      <label>
        The reader’s response
        <input
          ref={focus}
          name="response"
          inputMode="numeric"
          autoComplete="off"
          required
          pattern="\s*\d{6}\s*"
          title="Six digits"
        />
      </label>
      {attemptsLeft !== undefined && (
        <p role="alert" className="error">
          Wrong response. Attempts left: {attemptsLeft}
        </p>
      )}
      <button type="submit" className="primary">
        Confirm
      </button>
    </form>
  );
}
