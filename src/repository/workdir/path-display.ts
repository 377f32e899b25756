import { ConfigError } from '../../foundation/base/errors';
import { pathBelow, relativePath } from '../../foundation/base/paths';
import { parseBoolean } from '../../foundation/base/strings';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import type { Repository } from '../repository';
import type { BadFileHandler } from '../changesets/status';

export type PathShower = (path: RepoPath) => ByteString;

export function fromCurrentFolder({ root, ui }: Repository): PathShower {
  const cwd = pathBelow(root.path, ui.host.cwd);
  if (cwd === '') return (path) => path;
  return (path) => (cwd === undefined ? relativePath(ui.host.cwd, root.join(path)) : relativePath(cwd, path));
}

/** How a command shows paths: from the root or from the current folder. Each has its default, which `ui.relative-paths` overrides. */
export function pathShower(repo: Repository, isRelativeByDefault: boolean, forced?: boolean): PathShower {
  const setting = repo.ui.config.value('ui.relative-paths');
  const isRelative = forced ?? (setting === 'legacy' ? isRelativeByDefault : parseBoolean(setting));
  if (isRelative === undefined) throw new ConfigError(`ui.relative-paths is not a boolean ('${setting}')`);
  return isRelative ? fromCurrentFolder(repo) : (path) => (repo.options.nesting?.prefix ?? '') + path;
}

export function warnOfBadFiles(repo: Repository): BadFileHandler {
  return (path, reason) => repo.ui.warn(`${pathShower(repo, true)(path)}: ${reason}\n`);
}
