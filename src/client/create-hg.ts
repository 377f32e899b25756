import type { Outcome } from '../service/protocol';
import type { RepoQueries } from '../service/query-types';
import type { Service } from '../service/service';
import { MemoryStorage } from '../vfs/packs/memory-storage';
import { load, run, saveTo } from './calls';
import { Connection } from './connection';
import { absoluteUrl } from './sources';
import type { Hg, HgFileSystem, HgOptions } from './types';

const QUERY_NAMES = [
  'log',
  'changeset',
  'tree',
  'file',
  'diff',
  'annotate',
  'fileLog',
  'refs',
  'status',
  'overview',
  'paths',
  'grep',
  'activity',
  'predicates',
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
    writeFile: writing('writeFile'),
    mkdir: writing('mkdir'),
    rm: writing('rm'),
    rename: writing('rename'),
    chmod: writing('chmod'),
    symlink: writing('symlink'),
  };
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
  const connection = new Connection(
    database ?? new MemoryStorage(),
    Object.entries(extensions).map(([name, url]) => [name, absoluteUrl(url)]),
  );
  try {
    await connection.ready;
  } catch (error) {
    connection.close();
    throw error;
  }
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
    repo: (path) => Object.fromEntries(QUERY_NAMES.map((name) => [name, query(path, name)])) as unknown as RepoQueries,
    close: async () => connection.close(),
  };
}
