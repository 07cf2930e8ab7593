import { type SubmitEvent, useState } from 'react';
import { computeCardResponse } from '../../card-response.js';

/** Stands in for the reader that a bank posts to its customers. It knows only what is typed into it. */
export function CardReader() {
  const [response, setResponse] = useState('');

  function respond(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const challenge = String(new FormData(event.currentTarget).get('challenge')).trim();
    void computeCardResponse(challenge).then(setResponse);
  }

  return (
    <form className="card-reader" aria-label="Card reader" onSubmit={respond}>
      <strong>Simulated card reader</strong>
      <label>
        Challenge
        <input
          name="challenge"
          inputMode="numeric"
          autoComplete="off"
          required
          onChange={() => setResponse('')}
        />
      </label>
      <button type="submit">OK</button>
      <label>
        Response
        <output>{response}</output>
      </label>
    </form>
  );
}
