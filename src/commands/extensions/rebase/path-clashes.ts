/** In memory there is no file system to refuse a file in the place of a folder, or a folder in the place of a file. */
import { HgError } from '../../../foundation/base/errors';
import type { RepoPath } from '../../../foundation/base/types';
import type { Changeset, Context } from '../../../repository/changesets/context';

const foldersAbove = (path: RepoPath) => Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index));

/** Refuses to bring the changes from `base` to `source` into `working` if a new file finds its place taken. */
export function refusePathClashes(working: Context, base: Changeset, source: Changeset): void {
  const { p1 } = working;
  const { manifest } = p1;
  const changes = [...base.manifest.changesTo(source.manifest)];
  const removed = new Set(changes.filter(({ after }) => !after).map(({ path }) => path));
  const stays = (path: RepoPath) => working.has(path) && !removed.has(path);
  for (const { path } of changes.filter(({ before }) => !before)) {
    const file = foldersAbove(path).find(stays);
    if (file !== undefined && working.flags(file) === 'l')
      throw new HgError('ABORT', `error: ${path} conflicts with symlink ${file} in ${p1.rev}.`);
    if (file !== undefined) throw new HgError('ABORT', `error: '${path}' conflicts with file '${file}' in ${p1.rev}.`);
    if (!manifest.hasFolder(path)) continue;
    const inside = [...manifest.paths()].filter((other) => other.startsWith(`${path}/`) && stays(other));
    if (inside.length)
      throw new HgError(
        'ABORT',
        `error: file '${path}' cannot be written because  '${path}/' is a directory in ${p1.shortName} ` +
          `(containing ${inside.length} entries: ${inside.join(', ')})`,
      );
  }
}
