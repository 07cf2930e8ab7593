// WebAuthn does not tell a page which passkeys a device holds, so the page notes the ids that it has seen here. They
// are no secret, and a wrong note only changes whether the set-up is offered.

const storageKey = 'stepup-passkeys';
const maxNotes = 50;

/** Takes the place of `localStorage` where that is blocked or full. */
let unsavedNotes: string[] = [];

function readNotes(): string[] {
  try {
    return [...(localStorage.getItem(storageKey)?.split(' ') ?? []), ...unsavedNotes];
  } catch {
    return unsavedNotes;
  }
}

/** Notes that this device holds one of these passkeys. */
export function notePasskey(candidateIds: readonly string[]): void {
  const note = candidateIds.join(',');
  const notes = [...new Set([note, ...readNotes()])].slice(0, maxNotes);
  try {
    localStorage.setItem(storageKey, notes.join(' '));
    unsavedNotes = [];
  } catch {
    unsavedNotes = notes;
  }
}

/** A note counts only while all its candidates are enrolled, since the revoked one may be this device's. */
export const holdsPasskey = (enrolledIds: readonly string[]) =>
  readNotes().some((note) => note.split(',').every((id) => enrolledIds.includes(id)));
