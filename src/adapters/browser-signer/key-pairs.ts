import { StepUpError } from '../../protocol/error.js';

const databaseName = 'stepup-signer';
const storeName = 'keys';

function openDatabase(): Promise<IDBDatabase> {
  if (!globalThis.indexedDB || !globalThis.crypto?.subtle) {
    const message = 'The browser signer needs IndexedDB, and a page on HTTPS or localhost.';
    throw new StepUpError('invalid-options', message);
  }
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(databaseName, 1);
    request.onupgradeneeded = () => request.result.createObjectStore(storeName);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Resolves once the transaction is on disk: a key must not be enrolled and then lost. */
async function transact<T>(mode: IDBTransactionMode, ask: (store: IDBObjectStore) => IDBRequest<T>) {
  const database = await openDatabase();
  try {
    return await new Promise<T>((resolve, reject) => {
      const transaction = database.transaction(storeName, mode, { durability: 'strict' });
      const request = ask(transaction.objectStore(storeName));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } finally {
    database.close();
  }
}

export const readPair = (alias: string) =>
  transact<CryptoKeyPair | undefined>('readonly', (store) => store.get(alias));

export const removePair = (alias: string) => transact('readwrite', (store) => store.delete(alias));

/** Of two tabs that race, the first one's pair stays. */
export async function addPair(alias: string, pair: CryptoKeyPair): Promise<void> {
  try {
    await transact('readwrite', (store) => store.add(pair, alias));
  } catch (error) {
    if (Object(error).name !== 'ConstraintError') throw error;
  }
}
