import type { Settings } from '../options.js';

/** Why a callback may not go to this URL, or nothing where it may. It is parsed as `fetch` will parse it. */
export function objectionTo(url: string, enterpriseId: string, { callbacks }: Settings): string | undefined {
  if (!callbacks) return "this server's operator has not turned callbacks on";
  if (!URL.canParse(url)) return 'it is no valid URL';
  const { origin, username, password } = new URL(url);
  if (username || password) return 'it holds a user name or password; check the signature instead';
  const { origins } = callbacks;
  const isListed =
    typeof origins === 'function' ? origins(origin, enterpriseId) === true : origins.includes(origin);
  return isListed ? undefined : `this server's operator has not listed the origin ${origin}`;
}
