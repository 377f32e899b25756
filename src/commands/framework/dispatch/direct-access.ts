/** With `experimental.directaccess`, some commands show a hidden changeset that the user names by its hash. */
import { attempt } from '../../../foundation/base/errors';
import type { ByteString, Rev } from '../../../foundation/base/types';
import { parseRevset } from '../../../languages/revset/parser';
import type { Tree } from '../../../languages/syntax/parser';
import { findByPrefix } from '../../../repository/names/names';
import { reveal } from '../../../repository/obsolescence/visibility';
import type { Repository } from '../../../repository/repository';

/** Stands for a command's arguments among the names of its options. */
const ARGUMENTS = '';

/** These commands only read, or change what is easily changed back. Each has the places where it takes revisions. */
const REVISION_PLACES: Record<string, string[] | undefined> = {
  annotate: ['rev'],
  archive: ['rev'],
  bookmarks: ['rev'],
  cat: ['rev'],
  diff: ['rev', 'change', 'from', 'to'],
  export: ['rev', ARGUMENTS],
  files: ['rev'],
  heads: ['rev'],
  identify: ['rev'],
  log: ['rev'],
  manifest: ['rev', ARGUMENTS],
  parents: ['rev'],
  revert: ['rev'],
  status: ['rev', 'change'],
  update: ['rev', ARGUMENTS],
};

/** `hg` looks neither into unions nor under operators with one operand. A function's name is no revision. */
function symbolsIn({ type, value, args }: Tree): ByteString[] {
  if (type === 'symbol') return [value];
  if (type === 'call') return args.slice(1).flatMap(symbolsIn);
  return type === 'or' || args.length < 2 ? [] : args.flatMap(symbolsIn);
}

function findNamed(repo: Repository, symbol: ByteString): Rev[] {
  const isNumber = /^\d+$/.test(symbol) && Number(symbol) <= repo.length;
  if (isNumber) return repo.ui.config.value('experimental.directaccess.revnums') ? [Number(symbol)] : [];
  const found = findByPrefix(repo, symbol);
  return typeof found === 'number' ? [found] : [];
}

export function revealNamed(
  repo: Repository,
  command: string,
  args: readonly ByteString[],
  options: Readonly<Record<string, unknown>>,
): void {
  const specs = (REVISION_PLACES[command] ?? [])
    .flatMap((place) => (place === ARGUMENTS ? args : options[place]))
    .filter((spec) => typeof spec === 'string');
  if (!specs.length || options.hidden || !repo.ui.config.value('experimental.directaccess')) return;
  // The command itself reports a wrong revset, in its turn.
  const trees = specs.flatMap((spec) => attempt(() => parseRevset(spec, () => false), 'PARSE') ?? []);
  const named = trees.flatMap(symbolsIn).flatMap((symbol) => findNamed(repo, symbol));
  reveal(repo, named);
}
