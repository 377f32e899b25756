import { type Bytes, equalBytes } from '../../foundation/base/bytes';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import { WORKING_REV } from '../../foundation/base/types';
import { diffBlocks } from '../../foundation/diff/blocks';
import { sha1 } from '../../foundation/kernel/hashes';
import { lineStarts } from '../../foundation/kernel/texts';
import type { Matcher } from '../../foundation/match/matcher';
import type { Repository } from '../repository';
import { dirstateOf } from '../dirstate/dirstate';
import { isAdded } from '../dirstate/dirstate-entry';
import { addFiles, setCopySource, untrack } from './tracking';
import { walkWorkingFolder } from './walk';

/** The share of both files that lies in lines that they have in common. */
function similarity(added: Bytes, removed: Bytes): number {
  const starts = lineStarts(removed);
  const same = diffBlocks(added, removed).filter(({ kind }) => kind === 'same');
  return (
    (2 * same.reduce((sum, { rightStart, rightEnd }) => sum + starts[rightEnd]! - starts[rightStart]!, 0)) /
    (added.length + removed.length)
  );
}

/** Pairs each new file with the missing one that it is most like. */
function findRenames(
  repo: Repository,
  added: RepoPath[],
  removed: RepoPath[],
  threshold: number,
): [source: RepoPath, target: RepoPath, score: number][] {
  const working = repo.context(WORKING_REV);
  const { p1 } = working;
  const sources = removed.filter((path) => p1.has(path) && p1.file(path).size).sort();
  const targets = sources.length ? added.filter((path) => working.file(path).size).sort() : [];
  const byContent = new Map(
    targets.length ? sources.toReversed().map((path) => [sha1(p1.file(path).data()), path]) : [],
  );
  const exact: ReturnType<typeof findRenames> = [];
  const close: typeof exact = [];
  for (const target of targets) {
    const data = working.file(target).data();
    const twin = byContent.get(sha1(data));
    if (twin !== undefined && equalBytes(p1.file(twin).data(), data)) exact.push([twin, target, 1]);
    else if (threshold < 1) {
      const scored = sources.map((source): (typeof exact)[0] => [
        source,
        target,
        similarity(data, p1.file(source).data()),
      ]);
      close.push(
        ...scored
          .filter(([, , score]) => score > threshold)
          .sort((left, right) => right[2] - left[2])
          .slice(0, 1),
      );
    }
  }
  return [...exact, ...close.sort(([left], [right]) => (left < right ? -1 : Number(left > right)))];
}

export interface AddRemoveOptions {
  /** From 0, which finds no renames, to 1, which finds only exact ones. */
  similarity: number;
  isDryRun?: boolean;
  show: (path: RepoPath) => ByteString;
}

/** Tracks new files and forgets missing ones. Returns false if a named file could not be used. */
export function addAndRemove(
  repo: Repository,
  matcher: Matcher,
  { similarity: threshold, isDryRun, show }: AddRemoveOptions,
): boolean {
  const { ui } = repo;
  const { entries } = dirstateOf(repo);
  const named = new Set(matcher.named);
  let isSound = true;
  const onBadFile = (path: RepoPath, reason: ByteString) => {
    if (named.has(path)) ui.warn(`${show(path)}: ${reason}\n`);
    isSound &&= !named.has(path);
  };
  const [fresh, gone, added, removed]: [RepoPath[], RepoPath[], RepoPath[], RepoPath[]] = [[], [], [], []];
  for (const [path, stat] of walkWorkingFolder(repo, matcher, { unknown: true, onBadFile })) {
    const entry = entries.get(path);
    if (!entry?.isTracked) (stat ? fresh : removed).push(path);
    else if (!stat) gone.push(path);
    else if (isAdded(entry)) added.push(path);
  }
  const isGone = new Set(gone);
  for (const path of [...fresh, ...gone].sort().filter((one) => ui.isVerbose || !named.has(one))) {
    ui.status(
      `${isGone.has(path) ? 'removing' : 'adding'} ${show(path)}\n`,
      `ui.addremove.${isGone.has(path) ? 'removed' : 'added'}`,
    );
  }
  const renames = threshold > 0 ? findRenames(repo, [...added, ...fresh], [...removed, ...gone], threshold) : [];
  for (const [source, target, score] of renames) {
    if (ui.isVerbose || !named.has(source) || !named.has(target)) {
      ui.status(
        `recording removal of ${show(source)} as rename to ${show(target)} (${Math.trunc(score * 100)}% similar)\n`,
      );
    }
  }
  if (isDryRun) return isSound;
  for (const path of gone) untrack(repo, path);
  addFiles(repo, fresh.sort(), show);
  for (const [source, target] of renames) setCopySource(repo, target, source);
  return isSound;
}
