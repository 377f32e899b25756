/** The repositories that the app has stored. */
import { type Hg, HgError, type RunOptions, type Source } from '../../src/index';
import { messageOf } from '../failures';
import { encode } from '../viewer/routes';

const FOLDER = '/repositories';

export const rootOf = (name: string) => `${FOLDER}/${name}`;

export const nameOf = (root: string) => root.slice(FOLDER.length + 1);

export const addressOf = (name: string) => `#/repo/${encode(name)}/`;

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

function firstFileOf(source: Source): File | undefined {
  if (source instanceof DataTransfer) return source.files[0];
  return source instanceof FileList ? source[0] : undefined;
}

/** The name of the folder or archive. */
function givenName(source: Source): string | undefined {
  if (source instanceof URL) return source.pathname.split('/').findLast(Boolean);
  const file = firstFileOf(source);
  return file?.webkitRelativePath.split('/')[0] || file?.name;
}

/** A name that no stored repository has. It is synchronous, as dropped files can be read only during their event. */
export function freeName(source: Source, stored: readonly string[]): string {
  const given = givenName(source);
  const base = given?.replace(/(\.(zip|jar|tar|tgz|tbz2?|gz|bz2|hg))+$/i, '').replace(/^\.+/, '') || 'repository';
  const taken = new Set(stored.map((name) => name.split('/')[0]));
  let name = base;
  for (let number = 2; taken.has(name); number++) name = `${base}-${number}`;
  return name;
}

export async function renameRepository(hg: Hg, name: string, wanted: string): Promise<void> {
  if (/^\.|[/\0]|^$/.test(wanted))
    throw new HgError('INPUT', `“${wanted}” cannot be a name`, 'choose one without a slash or a leading dot');
  if ((await namesIn(hg, FOLDER)).includes(wanted))
    throw new HgError('EEXIST', `there is a repository named ${wanted} already`, 'choose another name');
  await hg.fs.rename(rootOf(name), rootOf(wanted));
}

/** Nothing is checked out, as the viewer reads history. */
export async function cloneRepository(hg: Hg, url: string, name: string, options: RunOptions): Promise<void> {
  const { exitCode, stderr } = await hg.run(['clone', '--noupdate', '--', url, rootOf(name)], options);
  const [, message = stderr, hint] = /abort: (.*?)(?:\n\((.*)\))?\n?$/s.exec(stderr) ?? [];
  if (exitCode) throw new HgError('ABORT', message, hint ?? 'check the address, and try again');
}

/** A text that changes when the repository's history or names do. For an unreadable one, it is the error's message. */
export function stateOf(hg: Hg, name: string): Promise<string> {
  const repo = hg.repo(rootOf(name));
  return Promise.all([repo.refs(), repo.log({ revs: 'not public()', limit: 0 })]).then(JSON.stringify, messageOf);
}
