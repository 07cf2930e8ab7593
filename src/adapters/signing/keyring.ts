import { refusal } from '../device-prompt.js';
import type { Refusal } from '../types.js';
import type { DeviceKeys } from './types.js';

export interface StoredKey {
  readonly alias: string;
  readonly publicKey: string;
}

/**
 * One account's keys: normally one, and two during a replacement. New keys rotate through three aliases, so the key
 * store alone shows which of two is newer and the app has nothing to save.
 */
export class Keyring {
  readonly #keys: DeviceKeys;
  readonly #aliases: readonly string[];

  constructor(keys: DeviceKeys, prefix: string) {
    this.#keys = keys;
    this.#aliases = [0, 1, 2].map((slot) => `${prefix}.${slot}`);
  }

  /** Lists the keys, oldest first. */
  async list(): Promise<StoredKey[]> {
    const stored: StoredKey[] = [];
    for (const alias of this.#aliases) {
      const publicKey = await this.#keys.publicKey(alias);
      if (publicKey) stored.push({ alias, publicKey });
    }
    const hasWrapped = stored.length === 2 && !stored.some(({ alias }) => alias === this.#aliases[1]);
    return hasWrapped ? stored.reverse() : stored;
  }

  /** Creates a key under the next alias after `current`, which it leaves unchanged. */
  async add(current: StoredKey | undefined): Promise<({ readonly ok: true } & StoredKey) | Refusal> {
    const next = current ? this.#aliases.indexOf(current.alias) + 1 : 0;
    const free = [...this.#aliases.slice(next), ...this.#aliases.slice(0, next)].filter(
      (alias) => alias !== current?.alias,
    );
    // Android can hide an invalidated key and still keep its alias taken. An alias is cleared only if none is free.
    for (const mayClear of [false, true]) {
      for (const alias of free) {
        if (mayClear) await this.#keys.remove(alias);
        const made = await this.#keys.create(alias);
        if (made.ok) return { ...made, alias };
        if (made.detail !== 'key-exists') return made;
      }
    }
    return refusal('adapter-error', 'key-exists');
  }

  remove({ alias }: StoredKey): Promise<void> {
    return this.#keys.remove(alias);
  }

  /** Deletes every key except `kept`, including hidden ones. */
  async clear(kept?: StoredKey): Promise<void> {
    for (const alias of this.#aliases) if (alias !== kept?.alias) await this.#keys.remove(alias);
  }
}
