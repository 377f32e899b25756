/** Where a subrepository comes from, and is pushed to. */
import { HgError } from '../../../foundation/base/errors';
import { dirname, joinPath, normalizePath } from '../../../foundation/base/paths';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import { hasScheme, namedPaths } from '../../../foundation/config/paths';
import type { Folder } from '../../../foundation/vfs/folder';
import type { Pin } from '../../../repository/changesets/subrepo-pins';
import type { Layout } from '../../../repository/layout';
import type { Repository } from '../../../repository/repository';

/** How its parent knows a subrepository. */
interface Declared {
  parent: Repository;
  pin: Pin;
  name: RepoPath;
}

/** For each open subrepository. */
export const owners = new WeakMap<Layout, Declared>();

function join(base: ByteString, relative: ByteString): ByteString {
  const [, origin = '', path = ''] = /^(\w[\w+-]*:\/\/[^/]*)?(.*)/s.exec(base)!;
  return origin + normalizePath(joinPath(origin ? path || '/' : path, relative));
}

/** The address against which the relative sources in a repository's `.hgsub` are resolved. */
export function addressOf(repo: Repository, isPush: boolean): ByteString | undefined {
  const owner = owners.get(repo.layout);
  if (owner) return findSource(owner, isPush);
  const { ui, layout, peerLocation } = repo;
  const named = (name: string) => namedPaths(ui.config, ui.host).find((path) => path.name === name)?.location;
  const shared = layout.source === layout.hg ? undefined : dirname(layout.source.path);
  return peerLocation ?? (isPush ? named('default-push') : undefined) ?? named('default') ?? shared;
}

export function findSource({ parent, pin: { source } }: Declared, isPush: boolean): ByteString | undefined {
  if (hasScheme(source) || source.startsWith('/')) return source;
  const base = addressOf(parent, isPush);
  return base && join(base, source);
}

export function sourceOf(subrepo: Declared, isPush = false): ByteString {
  const source = findSource(subrepo, isPush);
  if (!source) throw new HgError('ABORT', 'default path for subrepository not found');
  return source;
}

/** Writes the `hgrc` of a new subrepository, if its source is known. */
export function writePaths(subrepo: Declared, hg: Folder): void {
  const source = findSource(subrepo, false);
  const target = findSource(subrepo, true);
  const lines = [source && `default = ${source}\n`, target !== source && target && `default-push = ${target}\n`];
  if (source || target) hg.write('hgrc', `[paths]\n${lines.filter(Boolean).join('')}`);
}
