/** Shows large files in place of their stand-ins, and keeps the two in step around each command. */
import { toBytes, toByteString } from '../../../foundation/base/bytes';
import { byKey } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { trim } from '../../../foundation/base/strings';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { sha1 } from '../../../foundation/kernel/hashes';
import type { Matcher } from '../../../foundation/match/matcher';
import { toRepoPath } from '../../../foundation/match/repo-path';
import { matchFiles } from '../../../languages/revset/query';
import type { AddOn } from '../../../repository/add-ons';
import { Changeset, type Context } from '../../../repository/changesets/context';
import { type Status, STATUS_KINDS } from '../../../repository/changesets/status';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { changing } from '../../../repository/transactions/locks';
import { pathShower } from '../../../repository/workdir/path-display';
import { track } from '../../../repository/workdir/tracking';
import { walkWorkingFolder } from '../../../repository/workdir/walk';
import { isSameAs } from '../../../repository/workdir/working-status';
import { flag, text } from '../../framework/command';
import type { Behaviour, Run, Wrapper } from '../../framework/extension';
import { addRequirement, copyBlobs } from '../blob-stores';
import { rootedMatcher } from '../patterns';
import { extensionSetting } from '../settings';
import { afterCopy } from './copy';
import { chooseSide, joinMerge } from './merge';
import {
  agreed,
  contentOf,
  fileOf,
  FOLDER,
  isStandIn,
  standIns,
  storeOf,
  updateFiles,
  writeStandIn,
} from './stand-ins';

const MEGABYTE = 2 ** 20;

function isMergedUnchanged(base: Context, standIn: RepoPath): boolean {
  const { repo } = base;
  const isMerged = dirstateOf(repo).entries.get(standIn)?.isMerged;
  return !!isMerged && base instanceof Changeset && isSameAs(repo.context(WORKING_REV), base, standIn);
}

/** Reports each large file in place of its stand-in, and by its own content. */
function adjustStatus(base: Context, status: Status, target: Context, listsClean: boolean, matcher: Matcher): Status {
  const { repo } = target;
  const { root } = repo;
  const tracked = target.isWorking ? standIns(repo) : new Map<RepoPath, ByteString>();
  const kinds = new Map(
    STATUS_KINDS.flatMap((kind) =>
      status[kind]
        .filter((path) => !tracked.has(path))
        .map((path) => [isStandIn(path) ? fileOf(path) : path, kind] as const),
    ),
  );
  for (const [path, hash] of [...tracked].filter(([one]) => matcher.matches(FOLDER + one))) {
    // A merge marks a file whose local side was kept, but `hg` goes by a large file's content.
    if (kinds.get(path) === 'modified' && isMergedUnchanged(base, FOLDER + path)) kinds.delete(path);
    const data = root.stat(path)?.kind === 'file' ? root.read(path) : undefined;
    if (!data) kinds.set(path, 'deleted');
    else if (sha1(data) !== hash && kinds.get(path) !== 'added') kinds.set(path, 'modified');
    else if (!kinds.has(path) && listsClean) kinds.set(path, 'clean');
  }
  return Object.fromEntries(
    STATUS_KINDS.map((kind) => [kind, [...kinds.keys()].filter((path) => kinds.get(path) === kind).sort()]),
  ) as Status;
}

function attach(repo: Repository): AddOn {
  return {
    adjustMatcher(context, matcher) {
      const isLarge = (path: RepoPath) =>
        context.has(FOLDER + path) || (context.isWorking && context.p1.has(FOLDER + path));
      const isTracked = (path: RepoPath) => context.isWorking && dirstateOf(repo).isTracked(FOLDER + path);
      if (matcher.kind === 'all') return matcher;
      return {
        kind: matcher.kind === 'exact' ? 'exact' : 'pattern',
        named: matcher.named.flatMap((path) => {
          if (isLarge(path)) return FOLDER + path;
          return repo.root.hasFolder(FOLDER + path) ? [path, FOLDER + path] : path;
        }),
        matches: (path) =>
          isStandIn(path)
            ? matcher.matches(path) || matcher.matches(fileOf(path))
            : matcher.matches(path) && !isTracked(path),
        mayMatchBelow: () => true,
      };
    },
    adjustStatus: (status, base, target, matcher, options) =>
      adjustStatus(base, status, target, !!options.clean, matcher),
    presentPath: (path) => (isStandIn(path) ? fileOf(path) : path),
    presentData(_context, path, data) {
      if (!isStandIn(path)) return data;
      const hash = trim(toByteString(data));
      return contentOf(repo, hash) ?? toBytes(`${fileOf(path)}: largefile ${hash} is not in the local store\n`);
    },
    isOwnFile: (path) => dirstateOf(repo).isTracked(FOLDER + path),
    joinMerge: (other, _status, facts) => joinMerge(other, facts),
    chooseSide: (path, versions) => chooseSide(repo, path, versions),
    afterCopy: (source, target, wasDone) => afterCopy(repo, source, target, wasDone),
    beforePush: (peer) => copyBlobs(repo, peer, 'largefiles', storeOf),
  };
}

/** Returns the test of whether a new file becomes a large file. The settings count once the repository has any. */
function largeFileTest(repo: Repository, options: Run['options']): (path: RepoPath, size: number) => boolean {
  const { config } = repo.ui;
  const isInUse = repo.layout.requirements.has('largefiles');
  const megabytes = Number(options.lfsize ?? (isInUse ? extensionSetting(config, 'largefiles.minsize') : Infinity));
  if (Number.isNaN(megabytes))
    throw new HgError('ABORT', `largefiles: size must be number (not ${String(options.lfsize)})`);
  const patterns = rootedMatcher(repo, isInUse ? [...extensionSetting(config, 'largefiles.patterns')] : []);
  return (path, size) => !!options.large || size >= megabytes * MEGABYTE || patterns.matches(path);
}

function addLarge({ ui, repo, args, options }: Run & { repo: Repository }): void {
  const { layout } = repo;
  const matcher = matchFiles(repo.context(WORKING_REV), {
    patterns: args,
    include: options.include as string[],
    exclude: options.exclude as string[],
  });
  const isLarge = largeFileTest(repo, options);
  for (const [path, stat] of [...walkWorkingFolder(repo, matcher, { unknown: true })].sort(byKey)) {
    const isNewFile = stat?.kind === 'file' && !isStandIn(path) && !dirstateOf(repo).entries.has(path);
    if (!isNewFile || !isLarge(path, stat.size)) continue;
    if (ui.isVerbose || !matcher.named.includes(path))
      ui.status(`adding ${pathShower(repo, true)(path)} as a largefile\n`);
    if (options.dryRun) continue;
    writeStandIn(repo, path);
    track(repo, FOLDER + path);
    addRequirement(layout, 'largefiles');
  }
}

const CHECKS_OUT = /^(update|merge|pull|unbundle|rebase|histedit|graft|backout|strip|bisect|fetch)$/;

const keepInStep: Wrapper = (run, proceed) => {
  const { name, repo, command, args, options, ui } = run;
  if (!repo || !(command.changes || CHECKS_OUT.test(name))) return proceed();
  return changing(repo, async () => {
    for (const path of standIns(repo).keys()) if (repo.root.stat(path)?.kind === 'file') writeStandIn(repo, path);
    const before = standIns(repo);
    const pathOf = (arg: ByteString) => toRepoPath(repo.root, ui.host.cwd, arg, false);
    if ((name.startsWith('add') || options.addremove) && !options.normal) addLarge({ ...run, repo });
    const added = [...standIns(repo)].filter(([path]) => !before.has(path));
    agreed.set(repo.layout, new Map([...before, ...added]));
    try {
      // The ordinary `add` gets only the names that did not become large files.
      const rest = name === 'add' ? args.filter((arg) => !added.some(([path]) => path === pathOf(arg))) : args;
      return args.length && !rest.length ? 0 : await proceed({ args: rest });
    } finally {
      updateFiles(repo, name === 'revert');
    }
  });
};

export default {
  attach,
  wrappers: { '*': keepInStep },
  optionsFor: (name) =>
    name === 'add'
      ? {
          large: flag('', 'add as largefiles'),
          normal: flag('', 'add as ordinary files'),
          lfsize: text('', 'MB', 'add files of this size and more as largefiles'),
        }
      : undefined,
} satisfies Behaviour;
