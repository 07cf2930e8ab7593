import { throwInvalidOption } from '../protocol/error.js';
import { toRecord } from '../protocol/objects.js';
import { Backlog } from './backlog.js';
import type { Link } from './link.js';
import { type OpenSocket, openSocketLink } from './socket-link.js';
import { createTranslator } from './translate.js';
import type { Inspector, InspectorOptions } from './types.js';
import { openWindowLink } from './window-link.js';
import { countJsonBytes, defaultPort, maxMessageBytes } from './wire.js';

const defaultUrl = `http://127.0.0.1:${defaultPort}`;

/** Uses a regular expression, because React Native's `URL` is incomplete. */
function toSocketUrl(url: unknown): string {
  const address = /^(?:http|ws)(s?):\/\/((?:[\w.-]+|\[[\da-f:.]+\])(?::(\d+))?)(?:[/?#]|$)/;
  const [, secure, host, port = 0] = address.exec(String(url).trim().toLowerCase()) ?? [];
  return host && Number(port) <= 65_535
    ? `ws${secure}://${host}/`
    : throwInvalidOption('url', url, `an address like ${defaultUrl}`);
}

function parseOrigin(url: string): string {
  try {
    const { origin } = new URL(url, location.href);
    if (url !== '' && origin !== 'null') return origin;
  } catch {
    // Refused below, with the other addresses that have no origin.
  }
  return throwInvalidOption('url', url, "the address of the inspector's page, here or as the iframe's src");
}

function openLink(options: InspectorOptions, openSocket: OpenSocket, onReady: () => void): Link | undefined {
  if (typeof options !== 'object' || options === null)
    throwInvalidOption('options', options, '{ url } or { target }');
  const { url, target } = options;
  if (target === null) return undefined;
  if (target === undefined) return openSocketLink(toSocketUrl(url ?? defaultUrl), openSocket, onReady);
  // `postMessage` is tested first, because a cross-origin window throws for most other property names.
  if ('postMessage' in toRecord(target))
    return openWindowLink(target, parseOrigin(url ?? defaultUrl), onReady);
  if (!('contentWindow' in toRecord(target))) throwInvalidOption('target', target, 'an iframe or a window');
  return openWindowLink(target, parseOrigin(url ?? (target as { src: string }).src), onReady);
}

/** Implements `createInspector` for any platform, given that platform's way to open a WebSocket. */
export function createBridge(options: InspectorOptions, openSocket: OpenSocket): Inspector {
  const backlog = new Backlog();
  let link = openLink(options, openSocket, () => {
    for (const message of backlog.messages()) ignoreErrors(() => link?.send(message));
  });
  const translate = createTranslator((message) => {
    // The relay would hang up on this message, and again on each replay of it.
    if (countJsonBytes(message) > maxMessageBytes) return;
    backlog.add(message);
    ignoreErrors(() => link?.send(message));
  });
  return {
    next: (event) => ignoreErrors(() => link && translate(event)),
    close() {
      link?.close();
      link = undefined;
    },
  };
}

/** An inspector's errors must not affect the app, so they reach neither the engine nor `onError`. */
function ignoreErrors(work: () => void): void {
  try {
    work();
  } catch {}
}
