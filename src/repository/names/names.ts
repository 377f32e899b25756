/** Turns what users call a changeset into its revision. */
import { HgError } from '../../foundation/base/errors';
import {
  asNode,
  type ByteString,
  NULL_NODE,
  NULL_REV,
  type Rev,
  shortNode,
  WORKING_NODE,
  WORKING_REV,
} from '../../foundation/base/types';
import { AMBIGUOUS, NOT_FOUND } from '../../foundation/kernel/nodemap';
import { isEvolutionEnabled, obsoleteRevs, type SuccessorSet, successorSets } from '../obsolescence/obsolescence';
import { hiddenRevs } from '../obsolescence/visibility';
import type { Repository } from '../repository';
import { workingParentRevs } from '../working-parents';
import { bookmarksAt, bookmarksOf } from './bookmarks';
import { branchesOf } from './branches';
import { tagsAt, tagsOf } from './tags';

export interface Namespace {
  /** What one name is called, such as `tag`. */
  singular: string;
  all(repo: Repository): Iterable<ByteString>;
  find(repo: Repository, name: ByteString): Rev | undefined;
  namesAt(repo: Repository, rev: Rev): readonly ByteString[];
}

/** In the order in which a name is looked up. */
export const namespaces = new Map<string, Namespace>([
  [
    'bookmarks',
    {
      singular: 'bookmark',
      all: (repo) => bookmarksOf(repo).keys(),
      find: (repo, name) => bookmarksOf(repo).get(name),
      namesAt: bookmarksAt,
    },
  ],
  [
    'tags',
    {
      singular: 'tag',
      all: (repo) => tagsOf(repo).keys(),
      find: (repo, name) => tagsOf(repo).get(name)?.rev,
      namesAt: tagsAt,
    },
  ],
  [
    'branches',
    {
      singular: 'branch',
      all: (repo) => branchesOf(repo).keys(),
      find: (repo, name) => branchesOf(repo).get(name)?.tip,
      namesAt: (repo, rev) => [repo.context(rev).branch],
    },
  ],
]);

/** The null revision and the working directory have nodes too, though the changelog has neither. */
function virtualRevByPrefix(prefix: ByteString): Rev | undefined {
  if (NULL_NODE.startsWith(prefix)) return NULL_REV;
  return WORKING_NODE.startsWith(prefix) ? WORKING_REV : undefined;
}

/** Hidden changesets count too, so that a prefix does not change its meaning with `--hidden`. */
export function findByPrefix(repo: Repository, given: ByteString): Rev | 'ambiguous' | undefined {
  // An x before the digits tells them from a revision number.
  const prefix = given.replace(/^x/, '');
  if (given && !prefix) return 'ambiguous';
  if (!/^[\da-f]{1,40}$/i.test(prefix)) return undefined;
  const found = repo.changelog.findPrefix(prefix);
  const virtual = virtualRevByPrefix(prefix);
  if (found === NOT_FOUND) return virtual;
  return found === AMBIGUOUS || virtual !== undefined ? 'ambiguous' : found;
}

function whyHidden(sets: SuccessorSet[]): ByteString {
  if (sets.length > 1) return 'has diverged';
  const [first, second, ...more] = sets[0]?.nodes.map(shortNode) ?? [];
  if (second) return `was split as: ${first}, ${second}${more.length ? ` and ${more.length} more` : ''}`;
  return first ? `was rewritten as: ${first}` : 'is pruned';
}

/** For a command that was asked to show a hidden changeset again: its name and what became of it. Empty for any other. */
export function describeIfHidden(repo: Repository, rev: Rev): ByteString {
  if (!hiddenRevs(repo.unfiltered).has(rev)) return '';
  const name = shortNode(repo.node(rev));
  const fate = obsoleteRevs(repo).has(rev) ? `(${hiddenError(repo, name, rev).message})\n` : '';
  return `hidden changeset ${name}\n${fate}`;
}

function hiddenError(repo: Repository, symbol: ByteString, rev: Rev): HgError {
  const sets = successorSets(repo.unfiltered, repo.node(rev));
  const fate = isEvolutionEnabled(repo.ui.config) ? ` ${whyHidden(sets)}` : '';
  return new HgError(
    'HIDDEN_REVISION',
    `hidden revision '${symbol}'${fate}`,
    'use --hidden to access hidden revisions',
  );
}

function findSymbol(repo: Repository, symbol: ByteString): Rev | undefined {
  if (symbol === '.') return workingParentRevs(repo)[0];
  if (symbol === 'tip') return repo.tip;
  if (symbol === 'null') return NULL_REV;
  if (/^(0|-?[1-9]\d*)$/.test(symbol)) {
    const rev = Number(symbol) + (symbol.startsWith('-') ? repo.length : 0);
    if ((rev >= 0 && rev < repo.length) || rev === WORKING_REV) return rev;
  }
  const exact = repo.unfiltered.findRev(asNode(symbol.toLowerCase()));
  if (exact !== undefined) return exact;
  for (const namespace of namespaces.values()) {
    const rev = namespace.find(repo, symbol);
    if (rev !== undefined) return rev;
  }
  const found = findByPrefix(repo, symbol);
  if (found !== 'ambiguous') return found;
  throw new HgError('AMBIGUOUS_REVISION', `ambiguous revision identifier: ${symbol}`);
}

/** Takes a number, a hash or its start, a bookmark, a tag, a branch, `.`, `tip` or `null`. */
export function resolveSymbol(repo: Repository, symbol: ByteString): Rev {
  const rev = findSymbol(repo, symbol);
  if (rev === undefined) throw new HgError('UNKNOWN_REVISION', `unknown revision '${symbol}'`);
  if (!repo.isVisible(rev)) throw hiddenError(repo, symbol, rev);
  return rev;
}

export function isKnownSymbol(repo: Repository, symbol: ByteString): boolean {
  const rev = findSymbol(repo, symbol);
  return rev !== undefined && repo.isVisible(rev);
}
