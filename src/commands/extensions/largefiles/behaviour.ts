/** Shows large files in place of their stand-ins, and keeps the two in step around each command. */
import { type Bytes, toBytes, toByteString } from '../../../foundation/base/bytes';
import { hasCode, HgError } from '../../../foundation/base/errors';
import { pathBelow } from '../../../foundation/base/paths';
import { trim } from '../../../foundation/base/strings';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { localPathOf } from '../../../foundation/config/paths';
import { checkPath } from '../../../foundation/match/repo-path';
import { ALL_FILES, type Matcher } from '../../../foundation/match/matcher';
import { matchFiles } from '../../../languages/revset/query';
import { hasChanges } from '../../../operations/update/update';
import type { AddOn } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
import { statusToShow } from '../../../repository/changesets/status';
import type { Layout } from '../../../repository/layout';
import type { Repository } from '../../../repository/repository';
import { changing } from '../../../repository/transactions/locks';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import { flag, list, type Options, text } from '../../framework/command';
import type { Behaviour, Run, Wrapper } from '../../framework/extension';
import { addRequirement } from '../blob-stores';
import { noteAgreement, updateFiles } from './checkout';
import { afterCopy } from './copy';
import { EXCHANGE_WRAPPERS, PULLED, upload } from './exchange';
import { withoutLarge, withStandIns } from './matching';
import { chooseSide, joinMerge } from './merge';
import { fileOf, FOLDER, isStandIn, largeFilesIn, versionsIn } from './stand-ins';
import { largeStatus, presentStatus, refreshStandIns } from './status';
import { contentOf, fetchMissing, storeWorkingFile } from './store';
import { addLarge, forgetLarge, removeLarge } from './tracking';
import { verifying } from './verify';

const REQUIREMENT_HOOK = 'python:hgext.largefiles.reposetup.checkrequireslfiles';
/** The others know a large file only by its stand-in's name. */
const KNOWS_LARGE_NAMES = /^(status|commit|revert|log|cat|copy|rename|archive)$/;
const CHECKS_OUT = /^(update|merge|pull|unbundle|rebase|histedit|graft|backout|strip|bisect|fetch)$/;

interface Activity {
  /** Missing for the viewer's queries. */
  command?: string;
  /** Takes the place of what the command's patterns usually mean. */
  adjust?: (matcher: Matcher) => Matcher;
}

const activities = new WeakMap<Layout, Activity>();

function activityOf({ layout }: Repository): Activity {
  if (!activities.has(layout)) activities.set(layout, {});
  return activities.get(layout)!;
}

/** The viewer shows a note in place of content that is not here, whereas a command must not give that out. */
function presentContent(context: Context, path: RepoPath, hash: ByteString): Bytes {
  const { repo } = context;
  const { command } = activityOf(repo);
  if (!command) return contentOf(repo, hash) ?? toBytes(`${path}: largefile ${hash} is not in the local store\n`);
  if (!fetchMissing(repo, [{ path, hash }]).failed) return contentOf(repo, hash)!;
  // An archive names all that it lacks.
  if (command === 'archive')
    fetchMissing(
      repo,
      versionsIn(context).filter((other) => other.path !== path),
    );
  const problem =
    command === 'cat' ? 'is not in cache and could not be downloaded' : 'not found in repo store or system cache';
  throw new HgError('ABORT', `largefile ${path} ${problem}`);
}

function attach(repo: Repository): AddOn {
  const { ui, layout } = repo;
  const activity = activityOf(repo);
  for (const type of ['changegroup', 'commit'])
    ui.config.set('hooks', `${type}.lfiles`, REQUIREMENT_HOOK, 'largefiles');
  return {
    adjustMatcher(context, matcher) {
      if (activity.adjust) return activity.adjust(matcher);
      return KNOWS_LARGE_NAMES.test(activity.command ?? 'log') ? withStandIns(context, matcher) : matcher;
    },
    adjustStatus: (status, base, target, matcher) => presentStatus(status, base, target, matcher),
    otherChanges() {
      const isAsked = !/^(summary|identify)$/.test(activity.command ?? '');
      return isAsked && hasChanges(largeStatus(repo, ALL_FILES)) ? ['uncommitted changes'] : [];
    },
    presentPath: (path) => (isStandIn(path) ? fileOf(path) : path),
    presentData(context, path, data) {
      if (!isStandIn(path)) return data;
      const own = context.isWorking ? repo.root.read(fileOf(path)) : undefined;
      return own ?? presentContent(context, fileOf(path), trim(toByteString(data)));
    },
    isOwnFile: (path) => repo.context(WORKING_REV).has(FOLDER + path),
    joinCommit(status, { matcher = ALL_FILES }) {
      const { modified, added, clean } = largeStatus(repo, matcher);
      refreshStandIns(repo, [...modified, ...added, ...clean], status);
      return undefined;
    },
    beforeChangeset(paths, read) {
      for (const standIn of paths.filter(isStandIn)) {
        const data = read(standIn)?.data;
        if (data) storeWorkingFile(repo, fileOf(standIn), trim(toByteString(data)));
        addRequirement(layout, 'largefiles');
      }
    },
    joinMerge: (other, status, facts) => joinMerge(other, status, facts, activity.command === 'rebase'),
    chooseSide: (path, versions) => chooseSide(repo, path, versions),
    afterCopy: (source, target, wasDone) => afterCopy(repo, source, target, wasDone),
    beforeSending: (peer, revs) => upload(repo, peer, revs),
    namedHooks: {
      [REQUIREMENT_HOOK]() {
        if (layout.requirements.has('largefiles')) return;
        if ([...repo.revs()].some((rev) => repo.context(rev).changedFiles.some(isStandIn)))
          addRequirement(layout, 'largefiles');
      },
    },
  };
}

async function adjusting<Result>(
  repo: Repository,
  adjust: Activity['adjust'],
  work: () => Promise<Result> | Result,
): Promise<Result> {
  activityOf(repo).adjust = adjust;
  try {
    return await work();
  } finally {
    activityOf(repo).adjust = undefined;
  }
}

/** The command's patterns, as they would be without large files. */
function plainMatcherOf({ repo, args, options }: Run): Promise<Matcher> {
  const choice = { patterns: args, include: options.include as string[], exclude: options.exclude as string[] };
  return adjusting(
    repo!,
    (matcher) => matcher,
    () => matchFiles(repo!.context(WORKING_REV), choice),
  );
}

/** Runs the core's command on all but the large files, and `others`. */
function onOrdinaryFiles(repo: Repository, proceed: () => Promise<number>, others: RepoPath[] = []): Promise<number> {
  const large = new Set([...largeFilesIn(repo.context(WORKING_REV)), ...others]);
  return large.size ? adjusting(repo, (matcher) => withoutLarge(matcher, large), proceed) : proceed();
}

/** Returns the files that it dealt with. */
function addAndRemoveLarge(repo: Repository, matcher: Matcher, options: Run['options']): RepoPath[] {
  const { deleted } = largeStatus(repo, matcher);
  // As in `hg`, the emptied folder goes, and the stand-in stays.
  forgetLarge(repo, matcher, deleted, options, (path) => path);
  return [...deleted, ...addLarge(repo, matcher, options)];
}

function refuseUnchangedFolders(repo: Repository, matcher: Matcher): void {
  const folders = matcher.named.filter((path) => matcher.kind === 'prefix' && repo.root.hasFolder(FOLDER + path));
  if (!folders.length) return;
  const working = repo.context(WORKING_REV);
  const { modified, added, removed } = statusToShow(working.p1, working, withStandIns(working, matcher), {});
  const unchanged = folders.find(
    (folder) => ![...modified, ...added, ...removed].some((path) => pathBelow(folder, path)),
  );
  if (unchanged) throw new HgError('ABORT', `${unchanged}: no match under directory!`);
}

const keepInStep: Wrapper = ({ name, repo, command }, proceed) => {
  if (!repo) return proceed();
  activityOf(repo).command ??= name;
  if (!command.changes && !CHECKS_OUT.test(name)) return proceed();
  return changing(repo, async () => {
    noteAgreement(repo);
    try {
      return await proceed();
    } finally {
      updateFiles(repo, { isQuiet: true });
      // `hg` caches the state of the large files there, and rebuilds the cache if it is missing.
      repo.hg.remove('largefiles/dirstate');
    }
  });
};

/** As in `hg`, a folder that files are copied into gets its counterpart among the stand-ins. */
const copying: Wrapper = async ({ ui, repo, args }, proceed) => {
  const { root } = repo!;
  const folder = args.length > 1 ? pathBelow(root.path, localPathOf(args.at(-1)!, ui.host)) : undefined;
  const isFolder = folder !== undefined && root.hasFolder(folder);
  const exitCode = await proceed().catch((error: unknown) => {
    throw hasCode(error, 'INPUT') && error.message === 'no files to copy' ? new HgError('ABORT', error.message) : error;
  });
  if (isFolder && !root.has(FOLDER + folder)) {
    checkPath(root, FOLDER + folder);
    root.vfs.mkdir(root.join(FOLDER + folder));
  }
  return exitCode;
};

const wrappers: Record<string, Wrapper> = {
  '*': keepInStep,
  ...EXCHANGE_WRAPPERS,
  verify: verifying,
  copy: copying,
  rename: copying,

  async add(run, proceed) {
    const { repo, options } = run;
    if (options.normal && options.large) throw new HgError('ABORT', '--normal cannot be used with --large');
    const added = options.normal ? [] : addLarge(repo!, await plainMatcherOf(run), options);
    return onOrdinaryFiles(repo!, proceed, added);
  },

  async addremove(run, proceed) {
    const { repo, options } = run;
    return onOrdinaryFiles(repo!, proceed, addAndRemoveLarge(repo!, await plainMatcherOf(run), options));
  },

  async remove(run, proceed) {
    const exitCode = await onOrdinaryFiles(run.repo!, proceed);
    return Math.max(exitCode, removeLarge(run.repo!, await plainMatcherOf(run), run.options));
  },

  async forget(run, proceed) {
    const { repo, options } = run;
    const exitCode = await onOrdinaryFiles(repo!, proceed);
    const matcher = await plainMatcherOf(run);
    forgetLarge(repo!, matcher, Object.values(largeStatus(repo!, matcher)).flat(), options);
    return exitCode;
  },

  async commit(run, proceed) {
    const { repo, options } = run;
    const matcher = await plainMatcherOf(run);
    const standIn = matcher.named.find(isStandIn);
    if (standIn)
      throw new HgError('ABORT', `file "${standIn}" is a largefile standin`, 'commit the largefile itself instead');
    if (options.addremove) addAndRemoveLarge(repo!, matcher, options);
    if (!options.amend && !options.interactive) refuseUnchangedFolders(repo!, matcher);
    if (options.amend && !options.interactive) refreshStandIns(repo!, largeFilesIn(repo!.context(WORKING_REV)));
    return proceed();
  },

  revert({ repo }, proceed) {
    const { modified, deleted } = largeStatus(repo!, ALL_FILES);
    refreshStandIns(repo!, modified);
    for (const path of deleted) repo!.root.remove(FOLDER + path);
    noteAgreement(repo!);
    return proceed();
  },

  /** The stand-ins go back with the parent, so that the large files show as changed again. */
  async rollback({ repo }, proceed) {
    const before = repo!.context(WORKING_REV);
    const { node } = before.p1;
    const paths = largeFilesIn(before);
    const exitCode = await proceed();
    const working = repo!.context(WORKING_REV);
    const { p1 } = working;
    if (p1.node === node) return exitCode;
    const files = new WorkingFiles(repo!);
    for (const standIn of new Set([...paths, ...largeFilesIn(working)].map((path) => FOLDER + path))) {
      if (!working.has(standIn)) files.remove(standIn);
      else if (p1.has(standIn)) files.write(standIn, p1.file(standIn).data(), p1.flags(standIn));
      else files.write(standIn, toBytes('\n'), '');
    }
    noteAgreement(repo!);
    return exitCode;
  },
};

const ADDED_OPTIONS: Record<string, Options> = {
  add: {
    large: flag('', 'add as largefiles'),
    normal: flag('', 'add as ordinary files'),
    lfsize: text('', 'MB', 'add files of this size and more as largefiles'),
  },
  clone: { allLargefiles: flag('', 'fetch every version of every largefile') },
  outgoing: { large: flag('', 'also list the largefiles that a push would send') },
  pull: {
    allLargefiles: flag('', 'as --lfrev "pulled()"'),
    lfrev: list('', 'REV', 'fetch the largefiles of these changesets'),
  },
  push: { lfrev: list('', 'REV', 'send the largefiles of these changesets, in place of the outgoing ones') },
  summary: { large: flag('', 'count the largefiles that a push would send') },
  verify: {
    large: flag('', "check that the source has the largefiles of the working directory's parent"),
    lfa: flag('', 'check those of all changesets'),
    lfc: flag('', 'check their content too'),
  },
};

export default {
  attach,
  wrappers,
  revsetPredicates: { pulled: PULLED },
  optionsFor: (name) => ADDED_OPTIONS[name],
} satisfies Behaviour;
