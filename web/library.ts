/** The repositories that the app has stored. */
import type { Hg, Source } from '../src/index';

const FOLDER = '/repositories';

export const rootOf = (name: string) => `${FOLDER}/${name}`;

export const nameOf = (root: string) => root.slice(FOLDER.length + 1);

async function namesIn(hg: Hg, folder: string): Promise<string[]> {
  return hg.fs
    .readdir(folder)
    .catch((error: { code?: string }) =>
      error.code === 'ENOENT' || error.code === 'ENOTDIR' ? [] : Promise.reject(error),
    );
}

/** An archive of several repositories keeps its folders, so they may lie at any depth. */
export async function listRepositories(hg: Hg, folder = FOLDER): Promise<string[]> {
  const names = await namesIn(hg, folder);
  if (names.includes('.hg')) return [nameOf(folder)];
  const below = async (name: string) =>
    (await hg.fs.stat(`${folder}/${name}`)).type === 'directory' ? listRepositories(hg, `${folder}/${name}`) : [];
  return (await Promise.all(names.map(below))).flat();
}

/** Removes the archive's folder too, once its last repository is gone. */
export async function removeRepository(hg: Hg, name: string): Promise<void> {
  await hg.fs.rm(rootOf(name), { recursive: true });
  const top = rootOf(name.split('/')[0]!);
  if (!(await listRepositories(hg, top)).length) await hg.fs.rm(top, { recursive: true, force: true });
}

/** A name for what is being loaded that no stored repository has. It is chosen at once, as a drop cannot wait. */
export function freeName(source: Source, stored: readonly string[]): string {
  const file =
    source instanceof DataTransfer || source instanceof FileList
      ? (source instanceof FileList ? source : source.files)[0]
      : undefined;
  const given =
    source instanceof URL ? source.pathname.split('/').at(-1) : file?.webkitRelativePath.split('/')[0] || file?.name;
  const base = given?.replace(/(\.(zip|jar|tar|tgz|tbz2?|gz|bz2|hg))+$/i, '').replace(/^\.+/, '') || 'repository';
  const taken = new Set(stored.map((name) => name.split('/')[0]));
  let name = base;
  for (let number = 2; taken.has(name); number++) name = `${base}-${number}`;
  return name;
}
