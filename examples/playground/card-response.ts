/** A real card keeps its key in its chip, and the bank keeps its copy in an HSM. */
const cardKey = 'the key of the demo card';

const encode = (text: string) => new TextEncoder().encode(text);

/** Computes the card's six-digit response to a challenge. The simulated reader and the bank both call it. */
export async function computeCardResponse(challenge: string): Promise<string> {
  const algorithm = { name: 'HMAC', hash: 'SHA-256' };
  const key = await crypto.subtle.importKey('raw', encode(cardKey), algorithm, false, ['sign']);
  const mac = await crypto.subtle.sign('HMAC', key, encode(challenge));
  return String(new DataView(mac).getUint32(0) % 1_000_000).padStart(6, '0');
}
