/** `hg addremove`: tracks new files, forgets missing ones, and guesses renames among them. */
import { equalBytes } from '../../foundation/base/bytes';
import { compare } from '../../foundation/base/strings';
import { type ByteString, type RepoPath, WORKING_REV } from '../../foundation/base/types';
import { similarity } from '../../foundation/diff/similarity';
import { sha1 } from '../../foundation/kernel/hashes';
import type { Matcher } from '../../foundation/match/matcher';
import type { Repository } from '../repository';
import type { BadFileHandler } from '../changesets/status';
import { dirstateOf } from '../dirstate/dirstate';
import { isAdded } from '../dirstate/dirstate-entry';
import { addFiles, setCopySource, untrack } from './tracking';
import { walkWorkingFolder } from './walk';

interface Rename {
  source: RepoPath;
  target: RepoPath;
  /** From 0 to 1. */
  score: number;
}

/** Pairs each new file with the missing one that it is most like. Exact renames come first. */
function findRenames(repo: Repository, added: RepoPath[], removed: RepoPath[], threshold: number): Rename[] {
  const working = repo.context(WORKING_REV);
  const { p1 } = working;
  const sources = removed.filter((path) => p1.has(path) && p1.file(path).size).sort();
  const targets = sources.length ? added.filter((path) => working.file(path).size).sort() : [];
  if (!targets.length) return [];
  const byContent = new Map(sources.toReversed().map((path) => [sha1(p1.file(path).data()), path]));
  const exact: Rename[] = [];
  const close: Rename[] = [];
  for (const target of targets) {
    const data = working.file(target).data();
    const twin = byContent.get(sha1(data));
    if (twin !== undefined && equalBytes(p1.file(twin).data(), data)) exact.push({ source: twin, target, score: 1 });
    else if (threshold < 1) {
      const candidates = sources.map((source) => ({ source, target, score: similarity(data, p1.file(source).data()) }));
      const best = candidates.reduce((found, other) => (other.score > found.score ? other : found));
      if (best.score > threshold) close.push(best);
    }
  }
  return [...exact, ...close.sort((left, right) => compare(left.source, right.source))];
}

/** `untracked` and `missing` files are to be added and removed. `added` and `removed` ones are marked so already. */
type Survey = Record<'untracked' | 'missing' | 'added' | 'removed', RepoPath[]>;

function surveyFiles(repo: Repository, matcher: Matcher, onBadFile: BadFileHandler): Survey {
  const { entries } = dirstateOf(repo);
  const survey: Survey = { untracked: [], missing: [], added: [], removed: [] };
  for (const [path, stat] of walkWorkingFolder(repo, matcher, { unknown: true, onBadFile })) {
    const entry = entries.get(path);
    if (!entry?.isTracked) survey[stat ? 'untracked' : 'removed'].push(path);
    else if (!stat) survey.missing.push(path);
    else if (isAdded(entry)) survey.added.push(path);
  }
  return survey;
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
  const named = new Set(matcher.named);
  let isSound = true;
  const { untracked, missing, added, removed } = surveyFiles(repo, matcher, (path, reason) => {
    if (!named.has(path)) return;
    ui.warn(`${show(path)}: ${reason}\n`);
    isSound = false;
  });
  const isAnnounced = (path: RepoPath) => ui.isVerbose || !named.has(path);
  const missingSet = new Set(missing);
  for (const path of [...untracked, ...missing].sort().filter(isAnnounced)) {
    if (missingSet.has(path)) ui.status(`removing ${show(path)}\n`, 'ui.addremove.removed');
    else ui.status(`adding ${show(path)}\n`, 'ui.addremove.added');
  }
  const renames = threshold > 0 ? findRenames(repo, [...added, ...untracked], [...removed, ...missing], threshold) : [];
  for (const { source, target, score } of renames) {
    if (!isAnnounced(source) && !isAnnounced(target)) continue;
    const percent = Math.trunc(score * 100);
    ui.status(`recording removal of ${show(source)} as rename to ${show(target)} (${percent}% similar)\n`);
  }
  if (isDryRun) return isSound;
  for (const path of missing) untrack(repo, path);
  addFiles(repo, untracked.sort(), show);
  for (const { source, target } of renames) setCopySource(repo, target, source);
  return isSound;
}
