/** Locks that admit one writer to a database. The browser frees either kind when its holder's worker ends. */
import { openDB } from 'idb';
import { storageError } from './indexeddb-storage';

export type Release = () => void;

/** Resolves once the lock is held. */
export type WriterLock = () => Promise<Release>;

function webLock(name: string): WriterLock {
  return () =>
    new Promise((granted, failed) => {
      navigator.locks.request(name, () => new Promise<void>((release) => granted(release))).catch(failed);
    });
}

/**
 * IndexedDB queues the requests to open a database, and raises its version only once every other connection is closed.
 * So the connection that raised the version of an empty database holds a lock, and needs no timer to keep it.
 */
function connectionLock(name: string): WriterLock {
  let version = 0;

  async function tryToRaise(): Promise<Release | undefined> {
    let hasRaised = false;
    const connection = await openDB(name, version + 1, {
      upgrade() {
        hasRaised = true;
      },
    });
    version = connection.version;
    if (hasRaised) return () => connection.close();
    connection.close();
    return undefined;
  }

  async function learnVersion(error: unknown): Promise<undefined> {
    if (!(error instanceof DOMException) || error.name !== 'VersionError') throw error;
    const connection = await openDB(name);
    version = connection.version;
    connection.close();
    return undefined;
  }

  return async () => {
    try {
      for (;;) {
        const release = await tryToRaise().catch(learnVersion);
        if (release) return release;
      }
    } catch (error) {
      throw storageError(error);
    }
  };
}

/** Web Locks exist only on secure origins. */
export function writerLock(name: string): WriterLock {
  return 'locks' in navigator ? webLock(name) : connectionLock(`${name} lock 1`);
}
