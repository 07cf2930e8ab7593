// A compact JWS is three parts in base64url: header, payload and signature. Nothing here verifies it.
import { base64url } from 'jose';

export const decodePayload = (jws: string) =>
  new TextDecoder().decode(base64url.decode(jws.split('.')[1] ?? ''));

/**
 * Replaces the payload and keeps the old signature. The JSON is minified as the verifier's is, so that a change of
 * spacing alone leaves the signature valid.
 */
export function replacePayload(jws: string, text: string): string {
  const [header, , signature] = jws.split('.');
  return [header, base64url.encode(minifyJson(text)), signature].join('.');
}

function minifyJson(text: string): string {
  try {
    return JSON.stringify(JSON.parse(text));
  } catch {
    return text;
  }
}
