/** Adds a changeset to the store. Every choice here decides a hash, and is the one that `hg` makes. */
import { type Bytes, equalBytes, toBytes } from '../../foundation/base/bytes';
import type { HgDate } from '../../foundation/base/date-format';
import { attempt, HgError } from '../../foundation/base/errors';
import { quote, splitLines, trim, trimEnd } from '../../foundation/base/strings';
import {
  type ByteString,
  type FileFlags,
  type NodeId,
  NULL_NODE,
  NULL_REV,
  type RepoPath,
  type Rev,
} from '../../foundation/base/types';
import { addOnsOf } from '../add-ons';
import { formatChangeset } from '../store/changelog';
import { type CopySource, type Filelog, fileText } from '../store/filelog';
import type { Manifest, ManifestEntry } from '../store/manifest';
import { STORED_ELSEWHERE } from '../store/revlog';
import { addRevision, hashRevision } from '../store/revlog-writer';
import { treesOf } from '../store/trees/load';
import { wasRemovedBeforeMerge } from './changes';
import { Changeset } from './context';
import { isAncestor } from '../graph/graph';
import { retractPhase, type Transaction } from '../names/name-writes';
import { newCommitPhase, phaseOf } from '../names/phases';
import type { Repository } from '../repository';

export interface NewFile {
  data: Bytes;
  flags: FileFlags;
  copiedFrom?: RepoPath;
  /** What the merge that led here noted of the file. */
  mergeNotes?: ReadonlyMap<string, ByteString>;
}

export interface NewChangeset {
  parents: readonly [Rev, Rev];
  /** The files that differ from the first parent, and how to read one. Undefined is a removal. */
  paths: readonly RepoPath[];
  read(path: RepoPath): NewFile | undefined;
  /** In the user's encoding, as is the description. */
  user: ByteString;
  description: ByteString;
  date: HgDate;
  /** In UTF-8, with the branch. */
  extra: ReadonlyMap<ByteString, ByteString>;
  phase?: number;
}

/** The parents of a new file revision. A copy has a source in place of its first parent. */
interface Ancestry {
  p1: NodeId;
  p2: NodeId;
  source?: CopySource;
}

const childOf = (node: NodeId): Ancestry => ({ p1: node, p2: NULL_NODE });

/** The source comes from one side, and the file's own version on the other side, if any, is the second parent. */
function ancestryOfCopy(own: Ancestry, inFirst: CopySource | undefined, inSecond: CopySource | undefined) {
  const prefersSecond = own.p2 === NULL_NODE || !inFirst;
  if (inSecond && prefersSecond) return { p1: NULL_NODE, p2: own.p1, source: inSecond };
  return inFirst && { p1: NULL_NODE, p2: own.p2, source: inFirst };
}

/** For a file that both sides have. It gets two parents only if it was merged and neither version contains the other. */
function ancestryOfMerged(filelog: Filelog, { p1, p2 }: Ancestry, notes: NewFile['mergeNotes']): Ancestry {
  if (notes?.get('filenode-source') === 'other') return childOf(p2);
  if (notes && notes.get('merged') !== 'yes') return childOf(p1);
  const first = filelog.rev(p1);
  const second = filelog.rev(p2);
  if (isAncestor(filelog, first, second)) return childOf(p2);
  return isAncestor(filelog, second, first) ? childOf(p1) : { p1, p2 };
}

function ancestryOf(
  repo: Repository,
  path: RepoPath,
  { copiedFrom, mergeNotes }: NewFile,
  first: Manifest,
  second: Manifest,
): Ancestry {
  const own: Ancestry = { p1: first.get(path)?.node ?? NULL_NODE, p2: second.get(path)?.node ?? NULL_NODE };
  if (copiedFrom !== undefined && copiedFrom !== path) {
    const asCopy = ancestryOfCopy(own, first.get(copiedFrom), second.get(copiedFrom));
    if (!asCopy) repo.ui.warn(`warning: can't find ancestor for '${path}' copied from '${copiedFrom}'!\n`);
    return asCopy ?? own;
  }
  if (own.p1 === NULL_NODE) return childOf(own.p2);
  if (own.p2 === NULL_NODE) return childOf(own.p1);
  return ancestryOfMerged(repo.store.filelog(path), own, mergeNotes);
}

/** Returns the file's node, and whether the changeset lists it as changed. */
function storeFile(
  repo: Repository,
  transaction: Transaction,
  path: RepoPath,
  file: NewFile,
  first: Manifest,
  second: Manifest,
): [NodeId, isListed: boolean] {
  const filelog = repo.store.filelog(path);
  const { p1, p2, source } = ancestryOf(repo, path, file, first, second);
  const isUnchanged = () => {
    const before = p1 === NULL_NODE ? undefined : attempt(() => filelog.content(filelog.rev(p1)), 'CENSORED');
    return !!before && equalBytes(before, file.data);
  };
  if (p2 === NULL_NODE && !source && isUnchanged()) {
    return [p1, (first.get(path)?.flags ?? file.flags) !== file.flags];
  }
  const text = fileText(file.data, source);
  const pointer = filelog.files.outside?.pointerTo(path, file.data, source);
  const rev = addRevision(filelog, transaction.journal, {
    text: pointer ?? text,
    known: pointer && { node: hashRevision(text, p1, p2), flags: STORED_ELSEWHERE },
    p1: filelog.rev(p1),
    p2: filelog.rev(p2),
    link: repo.length,
  });
  return [filelog.index.node(rev), true];
}

function storeFiles(
  repo: Repository,
  transaction: Transaction,
  change: NewChangeset,
  p1: Changeset,
  p2: Changeset,
): [manifest: NodeId, files: RepoPath[]] {
  const { ui, store } = repo;
  if (!change.paths.length) return [p1.record.manifest, []];
  const edits = new Map<RepoPath, Omit<ManifestEntry, 'path'> | undefined>();
  const listed: RepoPath[] = [];
  ui.note('committing files:\n');
  for (const path of ui.track('committing', 'files', change.paths.toSorted())) {
    const file = change.read(path);
    if (file) {
      ui.note(`${path}\n`);
      const [node, isListed] = storeFile(repo, transaction, path, file, p1.manifest, p2.manifest);
      edits.set(path, { node, flags: file.flags });
      if (isListed) listed.push(path);
    } else if (p1.has(path) || p2.has(path)) {
      edits.set(path, undefined);
      if (p2.rev === NULL_REV || !wasRemovedBeforeMerge(p1, p2, path)) listed.push(path);
    }
  }
  const { text } = p1.manifest.with(edits);
  if (!listed.length && equalBytes(text, p1.manifest.text)) return [p1.record.manifest, []];
  ui.note('committing manifest\n');
  const trees = treesOf(store);
  if (trees)
    return [trees.write(transaction.journal, repo.length, edits, [p1.record.manifest, p2.record.manifest]), listed];
  const log = store.manifestLog;
  const rev = addRevision(log, transaction.journal, {
    text,
    p1: log.rev(p1.record.manifest),
    p2: log.rev(p2.record.manifest),
    link: repo.length,
  });
  return [log.index.node(rev), listed];
}

export function cleanDescription(text: ByteString): ByteString {
  return trim(
    splitLines(text)
      .map((line) => trimEnd(line))
      .join('\n'),
    '\n',
  );
}

export function createChangeset(repo: Repository, transaction: Transaction, change: NewChangeset): Rev {
  const { ui, changelog, length: count } = repo;
  const [p1, p2] = change.parents.map((rev) => new Changeset(repo, rev)) as [Changeset, Changeset];
  for (const addOn of addOnsOf(repo)) addOn.beforeChangeset?.(change.paths, (path) => change.read(path));
  const [manifest, files] = storeFiles(repo, transaction, change, p1, p2);
  ui.note('committing changelog\n');
  const user = trim(ui.encoding.fromLocal(change.user));
  if (!user) throw new HgError('CORRUPT', 'empty username');
  if (user.includes('\n')) throw new HgError('CORRUPT', `username ${quote(user)} contains a newline`);
  const branch = change.extra.get('branch') ?? '';
  if (['.', 'null', 'tip'].includes(branch)) throw new HgError('CORRUPT', `the name '${branch}' is reserved`);
  const description = cleanDescription(ui.encoding.fromLocal(change.description));
  const text = toBytes(formatChangeset({ manifest, user, date: change.date, extra: change.extra, files, description }));
  const rev = addRevision(changelog, transaction.journal, { text, p1: p1.rev, p2: p2.rev, link: count });
  repo.invalidate();
  // The same changeset was there already, and keeps its phase.
  if (rev < count) return rev;
  transaction.phaseMoves.set(rev, [undefined, phaseOf(repo, rev)]);
  retractPhase(repo, transaction, [rev], change.phase ?? newCommitPhase(repo));
  return rev;
}
