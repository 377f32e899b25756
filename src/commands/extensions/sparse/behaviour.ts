/** A sparse checkout has only some of its parent's files, both on disk and in the dirstate. */
import { HgError } from '../../../foundation/base/errors';
import { dirname } from '../../../foundation/base/paths';
import { type ByteString, WORKING_REV } from '../../../foundation/base/types';
import type { Matcher } from '../../../foundation/match/matcher';
import { toRepoPath } from '../../../foundation/match/repo-path';
import type { Host } from '../../../foundation/ui/host';
import type { AddOn } from '../../../repository/add-ons';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { setState } from '../../../repository/workdir/tracking';
import { flag, list, type Options } from '../../framework/command';
import type { Behaviour, Wrapper } from '../../framework/extension';
import { changeRules, checkedRules, describeChanges, fitFiles } from './change-rules';
import { SparseCheckout } from './checkout';
import { dropTemporaryFiles, joinMerge } from './merge';
import { RULE_KINDS, type Rules } from './rules';

const ADDED_OPTIONS: Record<string, Options> = {
  add: { sparse: flag('s', 'first include the folders of these files in the sparse checkout') },
  clone: {
    enableProfile: list('', 'FILE', 'check out only what this sparse profile chooses'),
    include: list('', 'PATTERN', 'check out only these files'),
    exclude: list('', 'PATTERN', 'do not check out these files'),
  },
  log: { sparse: flag('', 'only changesets that touch the sparse checkout') },
};

const OUTSIDE_HINT =
  'include file with `hg debugsparse --include <pattern>` or use `hg add -s <file>` to include file directory while adding';

/** What a running `clone` was given, until its repository is about to be checked out. */
const rulesOfClone = new WeakMap<Host, Record<keyof Rules, ByteString[]>>();

function applyRulesOfClone(repo: Repository): void {
  const { ui } = repo;
  const given = rulesOfClone.get(ui.host);
  if (!given) return;
  rulesOfClone.delete(ui.host);
  const rules = Object.fromEntries(RULE_KINDS.map((kind) => [kind, checkedRules(given[kind])]));
  ui.note(describeChanges(changeRules(repo, rules as Rules)));
}

/** Files outside the checkout are seen only when they are named. */
function narrowed(matcher: Matcher, chosen: Matcher): Matcher {
  if (chosen.kind === 'all') return matcher;
  const named = new Set(matcher.named);
  return {
    named: matcher.named,
    kind: matcher.kind === 'exact' ? 'exact' : 'pattern',
    matches: (path) => matcher.matches(path) && (chosen.matches(path) || named.has(path)),
    mayMatchBelow: (folder) => matcher.mayMatchBelow(folder) && chosen.mayMatchBelow(folder),
  };
}

function attach(repo: Repository): AddOn {
  const checkout = SparseCheckout.of(repo);
  return {
    narrowWalk: (matcher) => narrowed(matcher, checkout.matcher),
    checkTracking(path) {
      if (!checkout.matcher.matches(path) && !dirstateOf(repo).entries.has(path))
        throw new HgError('ABORT', `cannot add '${path}' - it is outside the sparse checkout`, OUTSIDE_HINT);
    },
    joinMerge(other, status, facts) {
      applyRulesOfClone(repo);
      return joinMerge(checkout, other, status, facts);
    },
    // An empty clone has no update to join.
    afterCheckout: () => applyRulesOfClone(repo),
    afterCommit() {
      if (checkout.isSparse && checkout.changesProfile(repo.context(WORKING_REV).p1))
        fitFiles(repo, checkout.readRules(), true);
      dropTemporaryFiles(checkout);
    },
    logFilter(options) {
      if (!options.sparse) return undefined;
      const { matcher } = checkout;
      return ({ changedFiles }) => changedFiles.some((path) => matcher.matches(path));
    },
  };
}

const addWithFolders: Wrapper = ({ ui, repo, args, options }, proceed) => {
  if (!repo || !options.sparse) return proceed();
  const rules = SparseCheckout.of(repo).readRules();
  // For a file at the top this is an empty rule, which chooses nothing, as in `hg`.
  for (const path of args.map((arg) => toRepoPath(repo.root, ui.host.cwd, arg))) rules.include.add(dirname(path));
  // As in `hg`, a dry run adds no file, but does change the rules.
  ui.note(describeChanges(changeRules(repo, rules)));
  return proceed();
};

const cloneSparsely: Wrapper = async ({ ui, options }, proceed) => {
  const { enableProfile = [], include = [], exclude = [] } = options as Record<string, ByteString[] | undefined>;
  if (!enableProfile.length && !include.length && !exclude.length) return proceed();
  if (options.noupdate) ui.warn('warning: nothing is checked out, so the sparse rules are not kept\n');
  rulesOfClone.set(ui.host, { profiles: enableProfile, include, exclude });
  try {
    return await proceed();
  } finally {
    rulesOfClone.delete(ui.host);
  }
};

/** These write no files, so one that is on disk is a stray. */
const REBUILDING = ['debugrebuilddirstate', 'debugstrip', 'strip'];

/** Commands that fill the dirstate from a changeset, as `strip --keep` does, must not leave it files from outside. */
const keepDirstateSparse: Wrapper = async ({ name, repo, command }, proceed) => {
  // A rollback restores the dirstate just as it was.
  if (!repo || !command.changes || name === 'rollback' || !SparseCheckout.of(repo).isSparse) return proceed();
  const before = new Set(dirstateOf(repo).entries.keys());
  const exitCode = await proceed();
  const matcher = SparseCheckout.of(repo).silentMatcher;
  for (const [path, { isTracked, inFirstParent, isMerged }] of dirstateOf(repo).entries) {
    const isPlain = isTracked && inFirstParent && !isMerged;
    const isWritten = !REBUILDING.includes(name) && repo.root.has(path);
    if (isPlain && !before.has(path) && !isWritten && !matcher.matches(path)) setState(repo, path, {});
  }
  return exitCode;
};

export default {
  attach,
  wrappers: { '*': keepDirstateSparse, add: addWithFolders, clone: cloneSparsely },
  optionsFor: (name) => ADDED_OPTIONS[name],
} satisfies Behaviour;
