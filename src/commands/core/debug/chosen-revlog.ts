/** How the debug commands name a revlog, and a revision in it. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type RepoPath, type Rev } from '../../../foundation/base/types';
import type { Repository } from '../../../repository/repository';
import { Filelog } from '../../../repository/store/filelog';
import type { Revlog } from '../../../repository/store/revlog';
import { flag, text, type Values } from '../../framework/command';

export const REVLOG_OPTIONS = {
  changelog: flag('c', 'take the changelog'),
  manifest: flag('m', 'take the manifest'),
  dir: text('', 'FOLDER', "take a folder's tree manifest"),
};

type Options = Values<typeof REVLOG_OPTIONS>;

export const namesRevlog = ({ changelog, manifest, dir }: Options) => !!(changelog || manifest || dir);

function checkChoice(file: RepoPath | undefined, options: Options): void {
  if (options.changelog && (options.manifest || options.dir)) {
    const other = options.manifest ? 'manifest' : 'dir';
    throw new HgError('INPUT', `cannot specify --changelog and --${other} at the same time`);
  }
  if (file && namesRevlog(options))
    throw new HgError('INPUT', 'cannot specify filename with --changelog or --manifest');
}

/** Only a path as history has it is looked up, so that no other can lead out of the store. */
const isPlainPath = (path: RepoPath) => path.split('/').every((name) => name && name !== '.' && name !== '..');

function folderLog({ store }: Repository, name: ByteString): Revlog | undefined {
  if (!store.hasTreeManifests) throw new HgError('INPUT', '--dir can only be used on repos with treemanifest enabled');
  const folder = name.replace(/\/$/, '');
  return isPlainPath(folder) ? store.folderLog(`${folder}/`) : undefined;
}

/** `file` starts at the root, whatever the current folder is. */
export function chosenRevlog(repo: Repository, file: RepoPath | undefined, options: Options): Revlog {
  const { store } = repo;
  checkChoice(file, options);
  if (options.changelog) return store.changelog;
  if (options.manifest && !options.dir) return store.manifestLog;
  const filelog = file && isPlainPath(file) ? store.filelog(file) : undefined;
  const log = options.dir ? folderLog(repo, options.dir) : filelog;
  if (!log?.length) throw new HgError('INPUT', 'cannot give path to non-revlog');
  return log;
}

function findByNumber(log: Revlog, id: ByteString): Rev | undefined {
  if (!/^(0|-?[1-9]\d*)$/.test(id)) return undefined;
  const number = Number(id);
  if (log instanceof Filelog) return number >= NULL_REV && number < log.length ? number : undefined;
  const rev = number < 0 ? log.length + number : number;
  return rev >= 0 && rev < log.length ? rev : undefined;
}

function findByHash(log: Revlog, id: ByteString): Rev | undefined {
  if (/^0{40}$/.test(id)) return NULL_REV;
  const isHash = log instanceof Filelog ? /^[\da-f]{40}$/.test(id) : /^[\da-f]{1,40}$/.test(id);
  const rev = isHash ? log.findPrefix(id) : -1;
  return rev < 0 ? undefined : rev;
}

/** Takes a number or a hash. Outside a file's revlog a hash may be cut short, and a negative number counts from the end. */
export function findRevision(log: Revlog, id: ByteString): Rev {
  const rev = findByNumber(log, id) ?? findByHash(log, id);
  if (rev === undefined) throw new HgError('ABORT', `invalid revision identifier ${id}`);
  return rev;
}
