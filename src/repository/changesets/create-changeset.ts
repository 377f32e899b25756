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
import { formatChangeset } from '../store/changelog';
import { type CopySource, fileText } from '../store/filelog';
import type { Manifest, ManifestEntry } from '../store/manifest';
import { STORED_ELSEWHERE } from '../store/revlog';
import { addRevision, hashRevision } from '../store/revlog-writer';
import { wasRemovedBeforeMerge } from './changes';
import { Changeset } from './context';
import { commonAncestorHeads } from '../graph/graph';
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

interface Ancestry {
  p1: NodeId;
  p2: NodeId;
  source?: CopySource;
}

function ancestryOf(
  repo: Repository,
  path: RepoPath,
  { copiedFrom, mergeNotes }: NewFile,
  first: Manifest,
  second: Manifest,
): Ancestry {
  const [p1 = NULL_NODE, p2 = NULL_NODE] = [first.get(path)?.node, second.get(path)?.node];
  if (copiedFrom !== undefined && copiedFrom !== path) {
    const [inFirst, inSecond] = [first.get(copiedFrom), second.get(copiedFrom)];
    // In a merge, the source is taken from the side that does not have the copy.
    if (inSecond && (p2 === NULL_NODE || !inFirst)) return { p1: NULL_NODE, p2: p1, source: inSecond };
    if (inFirst) return { p1: NULL_NODE, p2, source: inFirst };
    repo.ui.warn(`warning: can't find ancestor for '${path}' copied from '${copiedFrom}'!\n`);
    return { p1, p2 };
  }
  const only = (node: NodeId) => ({ p1: node, p2: NULL_NODE });
  if (p1 === NULL_NODE || p2 === NULL_NODE) return only(p1 === NULL_NODE ? p2 : p1);
  if (mergeNotes?.get('filenode-source') === 'other') return only(p2);
  if (mergeNotes && mergeNotes.get('merged') !== 'yes') return only(p1);
  const filelog = repo.store.filelog(path);
  const shared = commonAncestorHeads(filelog, filelog.rev(p1), filelog.rev(p2)).map((rev) => filelog.index.node(rev));
  return shared.includes(p1) ? only(p2) : shared.includes(p2) ? only(p1) : { p1, p2 };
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
  const [text, pointer] = [fileText(file.data, source), filelog.files.outside?.pointerTo(path, file.data, source)];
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
  repo.store.requireFlatManifests();
  const [p1, p2] = change.parents.map((rev) => new Changeset(repo, rev)) as [Changeset, Changeset];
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
  if (rev < count) return rev;
  transaction.phaseMoves.set(rev, [undefined, phaseOf(repo, rev)]);
  retractPhase(repo, transaction, [rev], change.phase ?? newCommitPhase(repo));
  return rev;
}
