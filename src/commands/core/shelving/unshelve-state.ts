/** `.hg/shelvedstate` has a version line, 2, and then lines of `key=value`. Version 1 has only the values. */
import { HgError } from '../../../foundation/base/errors';
import { parseInteger, splitLines, words } from '../../../foundation/base/strings';
import { asNode, type ByteString, type NodeId, type Rev } from '../../../foundation/base/types';
import { requireOperation } from '../../../operations/unfinished';
import type { Repository } from '../../../repository/repository';
import { workingParents } from '../../../repository/working-parents';
import { parseFields } from './shelves';

export interface UnshelveState {
  name: ByteString;
  /** The working directory's parent, and the changeset that holds its uncommitted changes. */
  home: Rev;
  pending: Rev;
  shelf: Rev;
  /** What is stripped at the end. */
  temporary: NodeId[];
  /** The branch that the shelf had just begun, if any. */
  branch: ByteString;
  keeps: boolean;
  bookmark: ByteString | undefined;
  /** Whether the user chooses the changes. */
  asks: boolean;
}

const FILE = 'shelvedstate';
const VERSION = 2;
const OLD_KEYS = words('name originalwctx pendingctx parents nodestoremove branchtorestore keep activebook');
const NO_BOOKMARK = ':no-active-bookmark';

export function saveState(repo: Repository, state: UnshelveState): void {
  const fields = {
    name: state.name,
    originalwctx: repo.node(state.home),
    pendingctx: repo.node(state.pending),
    parents: `${repo.node(state.pending)} ${repo.node(state.shelf)}`,
    nodestoremove: state.temporary.join(' '),
    branchtorestore: state.branch,
    keep: state.keeps ? 'keep' : 'nokeep',
    activebook: state.bookmark ?? NO_BOOKMARK,
    ...(state.asks && { interactive: 'interactive' }),
  };
  const lines = Object.entries(fields).map(([key, value]) => `${key}=${value}\n`);
  repo.hg.write(FILE, `${VERSION}\n${lines.join('')}`);
}

export function clearState({ hg }: Repository): void {
  hg.remove(FILE);
}

function readFields({ hg }: Repository): Map<ByteString, ByteString> {
  const text = hg.readString(FILE);
  const [first = '', ...values] = splitLines(text);
  const version = parseInteger(first);
  if (version === undefined) return new Map();
  if (version > VERSION)
    throw new HgError('ABORT', 'this version of shelve is incompatible with the version used in this repo');
  return version === VERSION ? parseFields(text) : new Map(OLD_KEYS.map((key, at) => [key, values[at] ?? '']));
}

/** Undefined if it is damaged, or names a changeset that is gone. */
export function readState(repo: Repository): UnshelveState | undefined {
  requireOperation(repo, 'unshelve');
  const fields = readFields(repo);
  const field = (key: string) => fields.get(key) ?? '';
  const home = repo.findRev(asNode(field('originalwctx')));
  const pending = repo.findRev(asNode(field('pendingctx')));
  const shelf = repo.findRev(asNode(words(field('parents'))[1] ?? ''));
  if (home === undefined || pending === undefined || shelf === undefined) return undefined;
  return {
    name: field('name'),
    home,
    pending,
    shelf,
    temporary: words(field('nodestoremove')).map(asNode),
    branch: field('branchtorestore'),
    keeps: field('keep') === 'keep',
    bookmark: field('activebook') === NO_BOOKMARK ? undefined : fields.get('activebook'),
    asks: field('interactive') === 'interactive',
  };
}

export function requireSameParents(repo: Repository, { pending, shelf }: UnshelveState): void {
  const [first, second] = workingParents(repo);
  if (first !== repo.node(pending) || second !== repo.node(shelf))
    throw new HgError('ABORT', 'working directory parents do not match unshelve state');
}
