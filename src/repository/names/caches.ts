/**
 * `hg`'s own caches in `.hg/cache`, which both programs can use. Each starts with the tip that it was made for. They are
 * used only where no changeset is obsolete or hidden, as a tip alone cannot tell when those change.
 */
import { splitLines } from '../../foundation/base/strings';
import type { ByteString, Rev } from '../../foundation/base/types';
import { obsoleteRevs } from '../obsolescence/obsolescence';
import type { Repository } from '../repository';
import { hiddenRevs } from '../obsolescence/visibility';

const isCacheable = (repo: Repository) => repo.length > 0 && !obsoleteRevs(repo).size && !hiddenRevs(repo).size;

/** The cache's lines, and the last revision that they cover. Undefined if it is absent or of another history. */
export function readCache(repo: Repository, name: string): { tip: Rev; lines: ByteString[] } | undefined {
  if (!isCacheable(repo)) return undefined;
  const [header = '', ...lines] = splitLines(repo.layout.source.readString(`cache/${name}`));
  const fields = header.split(' ');
  const [node, tip] = name.startsWith('tags') ? [fields[1], Number(fields[0])] : [fields[0], Number(fields[1])];
  return fields.length === 2 && Number.isInteger(tip) && tip >= 0 && tip < repo.length && repo.node(tip) === node
    ? { tip, lines }
    : undefined;
}

export function writeCache(repo: Repository, name: string, lines: ByteString[]): void {
  if (!isCacheable(repo)) return;
  const tip = [repo.node(repo.tip), repo.tip];
  repo.store.files.caches!.write(
    name,
    `${[(name.startsWith('tags') ? tip.reverse() : tip).join(' '), ...lines].join('\n')}\n`,
  );
}
