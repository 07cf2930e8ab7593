import { refuseOption } from '../protocol/error.js';
import { toRecord } from '../protocol/objects.js';
import { Backlog } from './backlog.js';
import type { Link } from './link.js';
import { type OpenSocket, openSocketLink } from './socket-link.js';
import { createTranslator } from './translate.js';
import type { Inspector, InspectorOptions } from './types.js';
import { openWindowLink } from './window-link.js';
import { defaultPort } from './wire.js';

const defaultUrl = `http://127.0.0.1:${defaultPort}`;

/** By pattern, because React Native's `URL` is incomplete. */
function socketUrlOf(url: unknown): string {
  const address = /^(?:http|ws)(s?):\/\/((?:[\w.-]+|\[[\da-f:.]+\])(?::(\d+))?)(?:[/?#]|$)/;
  const [, secure, host, port = 0] = address.exec(String(url).trim().toLowerCase()) ?? [];
  return host && Number(port) <= 65_535
    ? `ws${secure}://${host}/`
    : refuseOption('url', url, `an address like ${defaultUrl}`);
}

function originOf(url: string): string {
  try {
    const { origin } = new URL(url, location.href);
    if (url !== '' && origin !== 'null') return origin;
  } catch {
    // Refused below, with the other addresses that have no origin.
  }
  return refuseOption('url', url, "the address of the inspector's page, here or as the iframe's src");
}

function openLink(options: InspectorOptions, openSocket: OpenSocket, onReady: () => void): Link | undefined {
  if (typeof options !== 'object' || options === null)
    refuseOption('options', options, '{ url } or { target }');
  const { url, target } = options;
  if (target === null) return undefined;
  if (target === undefined) return openSocketLink(socketUrlOf(url ?? defaultUrl), openSocket, onReady);
  // Another origin's window allows a test for `postMessage`, and throws at most others.
  if ('postMessage' in toRecord(target)) return openWindowLink(target, originOf(url ?? defaultUrl), onReady);
  if (!('contentWindow' in toRecord(target))) refuseOption('target', target, 'an iframe or a window');
  return openWindowLink(target, originOf(url ?? (target as { src: string }).src), onReady);
}

/** `createInspector`, less the platform's way to open a WebSocket. */
export function createBridge(options: InspectorOptions, openSocket: OpenSocket): Inspector {
  const backlog = new Backlog();
  let link = openLink(options, openSocket, () => {
    for (const message of backlog.messages()) quietly(() => link?.send(message));
  });
  const translate = createTranslator((message) => {
    backlog.add(message);
    quietly(() => link?.send(message));
  });
  return {
    next: (event) => quietly(() => link && translate(event)),
    close() {
      link?.close();
      link = undefined;
    },
  };
}

/** An inspector's trouble is not the app's: it reaches neither the engine nor `onError`. */
function quietly(work: () => void): void {
  try {
    work();
  } catch {}
}
