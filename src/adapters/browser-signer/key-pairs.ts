import { StepUpError } from '../../protocol/error.js';
import { isObject } from '../../protocol/objects.js';
import { keyStoreError, keyStoreTimeoutError, keyStoreTimeoutMs } from '../key-store.js';

const databaseName = 'stepup-signer';
const storeName = 'keys';

/** Shorter than the signer's general timeout, which could neither blame IndexedDB nor abort its transaction. */
const maxWaitMs = keyStoreTimeoutMs - 2000;

/** An open request cannot be cancelled, so a connection that arrives after the abort is closed. */
function openDatabase(signal: AbortSignal): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', reject);
    const request = indexedDB.open(databaseName, 1);
    request.onupgradeneeded = () => request.result.createObjectStore(storeName);
    request.onsuccess = () => (signal.aborted ? request.result.close() : resolve(request.result));
    request.onerror = () => reject(request.error);
  });
}

/** Resolves once the transaction is on disk: a key must not be enrolled and then lost. */
function commit<T>(transaction: IDBTransaction, request: IDBRequest<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
    signal.addEventListener('abort', (event) => {
      reject(event);
      try {
        transaction.abort();
      } catch {
        // It is being committed already.
      }
    });
  });
}

/** Opens a connection for each call, so that a stalled or closed connection affects no other call. */
async function transact<T>(mode: IDBTransactionMode, makeRequest: (store: IDBObjectStore) => IDBRequest<T>) {
  if (!globalThis.indexedDB || !globalThis.crypto?.subtle) {
    const message = 'The browser signer needs IndexedDB, and a page on HTTPS or localhost.';
    throw new StepUpError('invalid-options', message);
  }
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), maxWaitMs);
  let database: IDBDatabase | undefined;
  try {
    database = await openDatabase(deadline.signal);
    const transaction = database.transaction(storeName, mode, { durability: 'strict' });
    return await commit(transaction, makeRequest(transaction.objectStore(storeName)), deadline.signal);
  } catch (cause) {
    if (deadline.signal.aborted) {
      throw keyStoreTimeoutError(
        `IndexedDB did not answer the signer within ${maxWaitMs / 1000} s. Another tab may be blocking it, or the browser's storage has stalled.`,
      );
    }
    throw keyStoreError(`IndexedDB failed the signer: ${cause ?? 'its transaction was aborted.'}`, cause);
  } finally {
    clearTimeout(timer);
    database?.close();
  }
}

const isPair = (value: unknown): value is CryptoKeyPair =>
  isObject(value) && isObject(value.publicKey) && isObject(value.privateKey);

/** A damaged record is treated as missing, so that `forget` can still delete it. */
export async function readPair(alias: string): Promise<CryptoKeyPair | undefined> {
  const stored = await transact<unknown>('readonly', (store) => store.get(alias));
  return isPair(stored) ? stored : undefined;
}

export const removePair = (alias: string) => transact('readwrite', (store) => store.delete(alias));

/** If two tabs race to add a key pair, the first one's is kept. */
export async function addPair(alias: string, pair: CryptoKeyPair): Promise<void> {
  try {
    await transact('readwrite', (store) => store.add(pair, alias));
  } catch (error) {
    const isTaken = isObject(error) && isObject(error.cause) && error.cause.name === 'ConstraintError';
    if (!isTaken) throw error;
  }
}
