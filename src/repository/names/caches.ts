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

/** The first line of a tags cache is `REV NODE`, and that of a branch cache `NODE REV`. */
const startsWithRev = (name: string) => name.startsWith('tags');

/** The tip that a cache was made for, if this repository has that changeset under that number. */
function parseHeader(repo: Repository, name: string, header: ByteString): Rev | undefined {
  const fields = header.split(' ');
  if (fields.length !== 2) return undefined;
  const [number, node] = startsWithRev(name) ? fields : fields.reverse();
  const tip = Number(number);
  const exists = Number.isInteger(tip) && tip >= 0 && tip < repo.length;
  return exists && repo.node(tip) === node ? tip : undefined;
}

/** The cache's lines, and the last revision that they cover. Undefined if it is absent or of another history. */
export function readCache(repo: Repository, name: string): { tip: Rev; lines: ByteString[] } | undefined {
  if (!isCacheable(repo)) return undefined;
  const [header = '', ...lines] = splitLines(repo.layout.source.readString(`cache/${name}`));
  const tip = parseHeader(repo, name, header);
  return tip === undefined ? undefined : { tip, lines };
}

export function writeCache(repo: Repository, name: string, lines: ByteString[]): void {
  if (!isCacheable(repo)) return;
  const { tip } = repo;
  const header = startsWithRev(name) ? `${tip} ${repo.node(tip)}` : `${repo.node(tip)} ${tip}`;
  repo.store.files.caches!.write(name, `${[header, ...lines].join('\n')}\n`);
}
