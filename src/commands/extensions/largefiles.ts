/**
 * For a large file `NAME`, the history tracks the stand-in `.hglf/NAME`, which holds the SHA-1 of its content. The
 * content is in `.hg/largefiles/HASH`. Commands see only the stand-ins: before a command those are updated from the
 * large files, and after it the large files are updated from them.
 */
import { type Bytes, toBytes, toByteString } from '../../foundation/base/bytes';
import { byKey } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { pathBelow } from '../../foundation/base/paths';
import { trim } from '../../foundation/base/strings';
import { type ByteString, type RepoPath, WORKING_REV } from '../../foundation/base/types';
import { sha1 } from '../../foundation/kernel/hashes';
import type { Matcher } from '../../foundation/match/matcher';
import { toRepoPath } from '../../foundation/match/repo-path';
import { matchFiles } from '../../languages/revset/query';
import type { AddOn } from '../../repository/add-ons';
import type { Context } from '../../repository/changesets/context';
import { type Status, STATUS_KINDS } from '../../repository/changesets/status';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import type { Layout } from '../../repository/layout';
import type { Repository } from '../../repository/repository';
import { changing } from '../../repository/transactions/locks';
import { pathShower } from '../../repository/workdir/path-display';
import { track } from '../../repository/workdir/tracking';
import { walkWorkingFolder } from '../../repository/workdir/walk';
import { flagsOf } from '../../repository/workdir/working-directory';
import { WorkingFiles } from '../../repository/workdir/working-files';
import { flag, text } from '../framework/command';
import type { Behaviour, Run, Wrapper } from '../framework/extension';
import { addRequirement, copyBlobs, nearbyLayouts } from './blob-stores';
import { rootedMatcher } from './patterns';
import { extensionSetting } from './settings';

const FOLDER = '.hglf/';
const MEGABYTE = 2 ** 20;
const isStandIn = (path: RepoPath) => path.startsWith(FOLDER);
const fileOf = (standIn: RepoPath) => standIn.slice(FOLDER.length);
const storeOf = ({ source }: Layout) => source.folder('largefiles');

function contentOf(repo: Repository, hash: ByteString): Bytes | undefined {
  if (!/^[\da-f]{40}$/.test(hash)) return undefined;
  const data = nearbyLayouts(repo)
    .map((layout) => storeOf(layout).read(hash))
    .find(Boolean);
  if (data && sha1(data) !== hash) throw new HgError('CORRUPT', `the stored largefile ${hash} is damaged`);
  return data;
}

/** Maps each large file to the hash in its stand-in. `arriving` is being checked out, so its files are not tracked yet. */
function standIns(repo: Repository, arriving?: Context): Map<RepoPath, ByteString> {
  const tracked = [...repo.context(WORKING_REV).paths(), ...(arriving?.paths() ?? [])].filter(
    (path) => isStandIn(path) && repo.root.has(path),
  );
  return new Map(tracked.map((path) => [fileOf(path), trim(repo.root.readString(path))]));
}

/** Also stores the file's content, so that a command that replaces the file loses nothing. */
function writeStandIn(repo: Repository, path: RepoPath): void {
  const { root, layout } = repo;
  const hash = sha1(root.read(path)!);
  const flags = flagsOf(root.stat(path));
  if (!storeOf(layout).has(hash)) root.vfs.copy(root.join(path), storeOf(layout).join(hash));
  if (trim(root.readString(FOLDER + path)) !== hash || flagsOf(root.stat(FOLDER + path)) !== flags)
    new WorkingFiles(repo).write(FOLDER + path, toBytes(`${hash}\n`), flags);
}

/** What the stand-ins held when the files last agreed with them. */
const agreed = new WeakMap<Layout, ReadonlyMap<RepoPath, ByteString>>();

/** Returns whether the content was found. `isNew` says that any file already at the path is not a large file. */
function checkOutFile(
  repo: Repository,
  files: WorkingFiles,
  path: RepoPath,
  hash: ByteString,
  isNew: boolean,
): boolean {
  const { ui, root, layout } = repo;
  const data = contentOf(repo, hash);
  const isUnsaved = isNew && root.stat(path)?.kind === 'file' && sha1(root.read(path)!) !== hash;
  if (isUnsaved) root.vfs.rename(root.join(path), `${root.join(path)}.orig`);
  if (!data) {
    ui.warn(`${path}: largefile ${hash} not available from the local store\n`);
    files.remove(path);
    return false;
  }
  files.write(path, data, flagsOf(root.stat(FOLDER + path)));
  if (!storeOf(layout).has(hash)) storeOf(layout).write(hash, data);
  return true;
}

/** Makes the large files agree with their stand-ins. */
function updateFiles(repo: Repository, restoresMissing: boolean, arriving?: Context): void {
  const { ui, root, layout } = repo;
  const now = standIns(repo, arriving);
  const files = new WorkingFiles(repo);
  const before = agreed.get(layout) ?? new Map<RepoPath, ByteString>();
  agreed.set(layout, now);
  const changed = [...now].filter(([path, hash]) => hash !== before.get(path) || (restoresMissing && !root.has(path)));
  // A file that was only forgotten keeps its stand-in, and stays.
  const gone = [...before.keys()].filter((path) => !now.has(path));
  const removed = gone.filter((path) => !root.has(FOLDER + path) && !(arriving ?? repo.context(WORKING_REV)).has(path));
  for (const path of gone) files.remove(FOLDER + path);
  for (const path of removed) files.remove(path);
  if (!changed.length && !removed.length) return;
  if (restoresMissing) ui.status('getting changed largefiles\n');
  let count = 0;
  for (const [path, hash] of changed) if (checkOutFile(repo, files, path, hash, !before.has(path))) count++;
  if (restoresMissing) ui.status(`${count} largefiles updated, ${removed.length} removed\n`);
  // `hg` caches the state of the large files there, and rebuilds the cache if it is missing.
  repo.hg.remove('largefiles/dirstate');
}

/** Reports each large file in place of its stand-in, and by its own content. */
function adjustStatus(
  repo: Repository,
  status: Status,
  target: Context,
  listsClean: boolean,
  matcher: Matcher,
): Status {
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
  // Two hashes cannot be merged as text.
  repo.ui.config.set('merge-patterns', `${FOLDER}**`, ':prompt', 'largefiles');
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
    adjustStatus: (status, _base, target, matcher, options) =>
      adjustStatus(repo, status, target, !!options.clean, matcher),
    presentPath: (path) => (isStandIn(path) ? fileOf(path) : path),
    presentData(_context, path, data) {
      if (!isStandIn(path)) return data;
      const hash = trim(toByteString(data));
      return contentOf(repo, hash) ?? toBytes(`${fileOf(path)}: largefile ${hash} is not in the local store\n`);
    },
    isOwnFile: (path) => dirstateOf(repo).isTracked(FOLDER + path),
    joinMerge: (other) => ({ finish: () => Promise.resolve(updateFiles(repo, true, other)) }),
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
    const isLarge = (arg: ByteString) => [...before.keys()].some((path) => pathBelow(pathOf(arg), path) !== undefined);
    if (/^(copy|rename)$/.test(name) && args.slice(0, -1).some(isLarge))
      throw new HgError(
        'UNSUPPORTED',
        `largefiles cannot be given to ${name}`,
        "move the file, and use 'hg add --large' and 'hg remove'",
      );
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
