// A compact JWS is three parts in base64url: header, payload and signature. Nothing here verifies it.
import { base64url } from 'jose';

export const payloadOf = (jws: string) => new TextDecoder().decode(base64url.decode(jws.split('.')[1] ?? ''));

/** The old signature stays. JSON is spelt as the verifier spells it, so that spacing alone changes nothing. */
export function withPayload(jws: string, text: string): string {
  const [header, , signature] = jws.split('.');
  return [header, base64url.encode(compact(text)), signature].join('.');
}

function compact(text: string): string {
  try {
    return JSON.stringify(JSON.parse(text));
  } catch {
    return text;
  }
}
