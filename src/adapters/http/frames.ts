import type { Frame } from './types.js';

export function toBase64(frame: Frame): string {
  if (typeof frame === 'string') return frame;
  let binary = '';
  // The bytes are converted in chunks, because the number of arguments in a call is limited.
  for (let at = 0; at < frame.length; at += 8192)
    binary += String.fromCharCode(...frame.subarray(at, at + 8192));
  return btoa(binary);
}

export function toBytes(frame: Frame): Uint8Array {
  if (typeof frame !== 'string') return frame;
  const binary = atob(frame.replace(/\s/g, '').replace(/-/g, '+').replace(/_/g, '/'));
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}
