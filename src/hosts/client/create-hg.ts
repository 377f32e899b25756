import type { Outcome } from '../service/protocol';
import type { RepoQueries } from '../service/queries/query-types';
import type { Service } from '../service/service';
import { MemoryStorage } from '../../foundation/vfs/packs/memory-storage';
import { load, run, saveTo } from './calls';
import { Connection } from './connection';
import { requireFeatures } from './features';
import { absoluteUrl } from './sources';
import type { Hg, HgFileSystem, HgOptions, Snapshots } from './types';

export const QUERY_NAMES = [
  'log',
  'search',
  'changeset',
  'tree',
  'file',
  'diff',
  'annotate',
  'fileLog',
  'briefFileLog',
  'refs',
  'status',
  'overview',
  'paths',
  'grep',
  'searchFiles',
  'activity',
  'predicates',
  'conflicts',
  'internals',
] as const;

function fileSystem(connection: Connection): HgFileSystem {
  const reading =
    <Value>(operation: Parameters<Service['readFiles']>[0]) =>
    (path: string) =>
      connection.read((service) => service.readFiles(operation, path) as Promise<Outcome<Value>>);
  const writing =
    (operation: Parameters<Service['writeFiles']>[0]) =>
    async (...args: unknown[]) => {
      await connection.write((service) => service.writeFiles(operation, args));
    };
  const readFile = reading<Uint8Array>('readFile');
  return {
    readFile,
    readText: async (path) => new TextDecoder().decode(await readFile(path)),
    readdir: reading('readdir'),
    stat: reading('stat'),
    walk: reading('walk'),
    writeFile: writing('writeFile'),
    mkdir: writing('mkdir'),
    rm: writing('rm'),
    rename: writing('rename'),
    chmod: writing('chmod'),
    symlink: writing('symlink'),
  };
}

function snapshots(connection: Connection): Snapshots {
  const change = (operation: Parameters<Service['changeSnapshot']>[0]) => (name: string) =>
    connection.write((service) => service.changeSnapshot(operation, name));
  const list = () => connection.read((service) => service.listSnapshots());
  return { list, take: change('take'), restore: change('restore'), drop: change('drop') };
}

/** Undefined if the browser has no IndexedDB. */
async function connect(...args: ConstructorParameters<typeof Connection>): Promise<Connection | undefined> {
  const connection = new Connection(...args);
  let isOpen = false;
  try {
    isOpen = await connection.ready;
    return isOpen ? connection : undefined;
  } finally {
    if (!isOpen) connection.close();
  }
}

/**
 * Starts the engine in a worker, on the files of one database.
 *
 * @example
 * const hg = await createHg({ database: 'my-app' });
 * await hg.load(file, '/project');
 * const { stdout } = await hg.run(['log', '-l', '3'], { cwd: '/project' });
 */
export async function createHg({
  database = 'hgwasm',
  hooks,
  mergeTools,
  fetch,
  extensions = {},
}: HgOptions = {}): Promise<Hg> {
  requireFeatures();
  const urls = Object.entries(extensions).map(([name, url]): [string, string] => [name, absoluteUrl(url)]);
  const sharing = database === null ? undefined : { database, name: `hgwasm:${database}`, instance: Math.random() };
  const stored = sharing && (await connect(sharing, urls));
  if (sharing && !stored)
    console.warn('hgwasm: this browser has no IndexedDB here, so files last only until the page closes');
  const connection = stored ?? (await connect(new MemoryStorage(), urls))!;
  const channels = new Set<BroadcastChannel>();
  const query = (path: string, name: keyof RepoQueries) => (argument: unknown) =>
    connection.read((service) => service.query(path, name, argument));
  return {
    run: (args, options) =>
      run(connection, args, {
        ...options,
        fetch: options?.fetch ?? fetch,
        hooks: { ...hooks, ...options?.hooks },
        mergeTools: { ...mergeTools, ...options?.mergeTools },
      }),
    load: (source, path, options) => load(connection, source, path, options),
    mount: async (url, path) => connection.mount(absoluteUrl(url), path),
    save: (path) => connection.read((service) => service.save(path)),
    saveTo: (path, folder, options) => saveTo(connection, path, folder, options),
    fs: fileSystem(connection),
    snapshots: snapshots(connection),
    repo: (path) => Object.fromEntries(QUERY_NAMES.map((name) => [name, query(path, name)])) as unknown as RepoQueries,
    isPersistent: !!stored,
    watch(listener) {
      if (!stored) return () => undefined;
      const channel = new BroadcastChannel(sharing.name);
      channels.add(channel);
      channel.onmessage = ({ data }) => data !== sharing.instance && listener();
      return () => channel.close();
    },
    async close() {
      for (const channel of channels) channel.close();
      connection.close();
    },
  };
}
