import { dispatch } from '../../commands/framework/dispatch/dispatch';
import { enterFolder } from '../../commands/framework/dispatch/environment';
import { fromText, toText } from '../../foundation/base/bytes';
import { RecentCache } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { goWithout } from '../../foundation/base/optional-work';
import type { ByteString, Text } from '../../foundation/base/types';
import { loadZstd } from '../../foundation/codec/zstd';
import { loadKernels } from '../../foundation/kernel/instance';
import { warmUpKernels } from '../../foundation/kernel/warm-up';
import type { Host } from '../../foundation/ui/host';
import type { Database } from '../../foundation/vfs/packs/database';
import { IndexedDbStorage } from '../../foundation/vfs/packs/indexeddb-storage';
import type { PackVfs } from '../../foundation/vfs/packs/pack-vfs';
import { dropSnapshot, listSnapshots, restoreSnapshot, takeSnapshot } from '../../foundation/vfs/packs/snapshots';
import type { PackStorage } from '../../foundation/vfs/packs/storage';
import type { MountedVfs, RemoteTree } from '../../foundation/vfs/static/mounted-vfs';
import { withPeerAnswers } from '../../operations/exchange/predicates';
import type { Repository } from '../../repository/repository';
import { commandHost, offerExtensions, toVfsPath } from './browser-host';
import { FILE_READS, FILE_WRITES, requireFree, zipFolder } from './file-operations';
import { openForQueries } from './queries/open-for-queries';
import { outcomeOf } from './outcome';
import type { Caller, LoadResult, LoadSource, Outcome, RunRequest, SaveResult, Sharing } from './protocol';
import type { RepoQueries } from './queries/query-types';
import { ReadingTrial } from './reading-trial';
import { Session, type WriteOptions } from './session';

const MOST_OPEN_REPOSITORIES = 4;
const SNAPSHOT_WRITES = { take: takeSnapshot, restore: restoreSnapshot, drop: dropSnapshot };

type Operation = (...args: unknown[]) => unknown;

/** What a worker offers to its page. */
export class Service {
  private session!: Session;
  /** The files as callers see them, once anything is mounted. */
  private mounted: MountedVfs | undefined;
  private readonly repositories = new RecentCache<ByteString, { version: number; repo: Repository }>(
    MOST_OPEN_REPOSITORIES,
  );

  /** Takes an IndexedDB database, or storage that the page holds. Resolves to false if the browser has no IndexedDB. */
  open(
    place: Sharing | undefined,
    held: PackStorage | undefined,
    mounts: [url: string, path: Text][],
    extensions: [name: string, url: string][],
  ): Promise<Outcome<boolean>> {
    offerExtensions(extensions);
    return outcomeOf(async () => {
      const openStorage = async () => {
        const storage = held ?? (await IndexedDbStorage.open(place!.database));
        if (!storage) return false;
        this.session = new Session(storage, place);
        await this.session.read(() => undefined);
        return true;
      };
      // New repositories use zstd, so its decoder is fetched ahead. If that fails, the command that needs it reports it.
      loadZstd().catch(goWithout('an early start of the zstd decoder'));
      const [isOpen] = await Promise.all([openStorage(), loadKernels().then(warmUpKernels)]);
      for (const [url, path] of mounts) await this.mount(url, path);
      return isOpen;
    });
  }

  mount(url: string, path: Text): Promise<Outcome<void>> {
    return outcomeOf(async () => {
      const { MountedVfs, openRemoteTree } = await import('./mount');
      const tree = await openRemoteTree(url);
      await this.session.read((own) => {
        const root = toVfsPath(path);
        const vfs = this.mounted ?? new MountedVfs(own);
        requireFree(vfs, root);
        vfs.trees.set(root, tree);
        this.mounted = vfs;
      });
    });
  }

  /** The command meets any failure of this again, and reports it. */
  private async fetchForCommand({ args, cwd = '/' }: RunRequest): Promise<void> {
    // A command is about the mount that it runs in, or one that it names, as `clone` and `-R` do.
    const places = [cwd, ...args.map((argument) => (argument.startsWith('/') ? argument : `${cwd}/${argument}`))];
    const fetchFor = async ([root, tree]: [ByteString, RemoteTree]) => {
      const isMeant = places.some((place) => toVfsPath(place) === root);
      await tree.prepare?.(isMeant ? { command: args.map(fromText) } : {});
      if (!tree.impatient || !isMeant) return;
      const { fetchForCommand } = await import('./fetch-ahead/needs');
      await fetchForCommand(await this.session.read((vfs) => this.repository(vfs, root)), tree.impatient, args);
    };
    await Promise.allSettled(Array.from(this.mounted?.trees ?? [], fetchFor));
  }

  /** Resolves to the exit code. */
  run(request: RunRequest, caller: Caller): Promise<Outcome<number>> {
    const args = request.args.map(fromText);
    const hostOn = (vfs: PackVfs) => commandHost(this.mounted ?? vfs, request, caller);
    const command = async (host: Host) => {
      await this.fetchForCommand(request);
      return dispatch(enterFolder(host, toVfsPath(request.cwd ?? '/')), args);
    };
    let trial: ReadingTrial | undefined;
    return this.writeFor(
      caller,
      ({ vfs }) => command(trial?.resume(hostOn(vfs)) ?? hostOn(vfs)),
      async (vfs) => {
        trial = new ReadingTrial();
        const exitCode = await trial.run(hostOn(vfs), command);
        return exitCode === undefined ? undefined : { result: exitCode };
      },
    );
  }

  load(source: LoadSource, path: Text, caller: Caller): Promise<Outcome<LoadResult>> {
    return this.writeFor(caller, async (database) => {
      requireFree(this.mounted ?? database.vfs, toVfsPath(path));
      return (await import('./load/load')).load(database, source, toVfsPath(path), caller);
    });
  }

  saveTo(path: Text, folder: FileSystemDirectoryHandle, caller: Caller): Promise<Outcome<SaveResult>> {
    return this.writeFor(caller, async (database) =>
      (await import('./write-back/save-to-folder')).saveToFolder(database, toVfsPath(path), folder, caller),
    );
  }

  private async writeFor<Value>(
    caller: Caller,
    work: (database: Database) => Promise<Value>,
    withoutTurn?: WriteOptions<Value>['withoutTurn'],
  ): Promise<Outcome<Value>> {
    const beforeCommit = () => caller.beforeCommit();
    const outcome = await outcomeOf(() => this.session.write(work, { beforeCommit, withoutTurn }));
    await Promise.resolve(caller.finish());
    return outcome;
  }

  /** Removes what a cancelled call left in storage. If another tab is at work, that is left to a later write. */
  sweep(): Promise<Outcome<void>> {
    const withoutTurn = () => Promise.resolve({ result: undefined });
    return outcomeOf(() => this.session.write(() => undefined, { withoutTurn }));
  }

  save(path: Text): Promise<Outcome<Blob>> {
    return outcomeOf(() =>
      this.session.read((vfs) => {
        if (this.mounted?.trees.has(toVfsPath(path)))
          throw new HgError('UNSUPPORTED', 'a mounted repository cannot be saved', 'clone it first');
        return zipFolder(vfs, path);
      }),
    );
  }

  readFiles(operation: keyof typeof FILE_READS, path: Text): Promise<Outcome<unknown>> {
    return outcomeOf(() => this.session.read<unknown>((vfs) => FILE_READS[operation](this.mounted ?? vfs, path)));
  }

  writeFiles(operation: keyof typeof FILE_WRITES, args: unknown[]): Promise<Outcome<unknown>> {
    return outcomeOf(() =>
      this.session.write(({ vfs }) => (FILE_WRITES[operation] as Operation)(this.mounted ?? vfs, ...args)),
    );
  }

  listSnapshots(): Promise<Outcome<string[]>> {
    return outcomeOf(() => this.session.read(({ table }) => listSnapshots(table).map(toText)));
  }

  changeSnapshot(operation: keyof typeof SNAPSHOT_WRITES, name: string): Promise<Outcome<void>> {
    return outcomeOf(() => this.session.write(({ vfs }) => SNAPSHOT_WRITES[operation](vfs.table, fromText(name))));
  }

  query(path: Text, name: keyof RepoQueries, argument: unknown): Promise<Outcome<unknown>> {
    return outcomeOf(async () => {
      const tree = this.mounted?.trees.get(toVfsPath(path));
      const answer: unknown = await tree?.answer?.(name, argument);
      if (answer !== undefined) return answer;
      const [{ QUERIES }] = await Promise.all([
        import('./queries/queries'),
        tree?.prepare?.({ query: [name, argument] }),
      ]);
      return this.session.read(async (vfs) => {
        const repo = await this.repository(vfs, toVfsPath(path));
        const ask = () => (QUERIES[name] as Operation)(repo, argument);
        if (tree?.impatient) {
          const { fetchForQuery } = await import('./fetch-ahead/needs');
          // The query meets any failure of this again, and reports it.
          await Promise.allSettled([fetchForQuery(repo, tree.impatient, [name, argument], ask)]);
        }
        return withPeerAnswers(ask);
      });
    });
  }

  /** A view asks many small questions, so a repository stays open with its caches until any file changes. */
  private async repository(vfs: PackVfs, root: ByteString): Promise<Repository> {
    const { version } = vfs.table;
    const known = this.repositories.get(root);
    return known?.version === version
      ? known.repo
      : this.repositories.set(root, { version, repo: await openForQueries(this.mounted ?? vfs, root) }).repo;
  }
}
