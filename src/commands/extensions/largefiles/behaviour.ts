/** Shows large files in place of their stand-ins. */
import { type Bytes, toBytes, toByteString } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { trim } from '../../../foundation/base/strings';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { hasChanges } from '../../../operations/update/update';
import type { AddOn } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
import type { Repository } from '../../../repository/repository';
import { flag, list, type Options, text } from '../../framework/command';
import type { Behaviour } from '../../framework/extension';
import { addRequirement } from '../blob-stores';
import { activityOf } from './activity';
import { noteAgreement, updateFiles } from './checkout';
import { afterCopy } from './copy';
import { PULLED, upload } from './exchange';
import { adjustMatcher } from './matching';
import { chooseSide, joinMerge } from './merge';
import { fileOf, FOLDER, isStandIn, versionsIn } from './stand-ins';
import { byStandIns, largeStatus, presentStatus, refreshStandIns } from './status';
import { contentOf, fetchMissing, storeWorkingFile } from './store';
import { wrappers } from './wrappers';

const REQUIREMENT_HOOK = 'python:hgext.largefiles.reposetup.checkrequireslfiles';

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
    adjustMatcher: (context, matcher) => adjustMatcher(activity, context, matcher),
    adjustStatus: (status, base, target, matcher) =>
      activity.skipsLarge ? status : presentStatus(status, base, target, matcher),
    otherChanges() {
      const isAsked = !/^(summary|identify)$/.test(activity.command ?? '');
      return isAsked && hasChanges(largeStatus(repo, ALL_FILES)) ? ['uncommitted changes'] : [];
    },
    presentPath: (path) => (isStandIn(path) ? fileOf(path) : path),
    presentData(context, path, data) {
      if (!isStandIn(path) || activity.literal?.matches(path)) return data;
      const own = context.isWorking ? repo.root.read(fileOf(path)) : undefined;
      return own ?? presentContent(context, fileOf(path), trim(toByteString(data)));
    },
    isOwnFile: (path) => !activity.isIgnorant && repo.context(WORKING_REV).has(FOLDER + path),
    joinCommit(status, { matcher = ALL_FILES }) {
      if (activity.skipsLarge) return undefined;
      const { modified, added, clean } = largeStatus(repo, byStandIns(matcher));
      const stale = clean.filter((path) => matcher.kind !== 'all' || repo.root.has(FOLDER + path));
      refreshStandIns(repo, [...modified, ...added, ...stale], status);
      return undefined;
    },
    beforeChangeset(paths, read) {
      for (const standIn of paths.filter(isStandIn)) {
        const data = read(standIn)?.data;
        if (data) storeWorkingFile(repo, fileOf(standIn), trim(toByteString(data)));
        addRequirement(layout, 'largefiles');
      }
    },
    joinMerge: (other, status, facts) =>
      joinMerge(other, status, facts, /^(rebase|transplant)$/.test(activity.command ?? '')),
    joinRevert() {
      const { modified, deleted } = largeStatus(repo, ALL_FILES);
      refreshStandIns(repo, modified);
      for (const path of deleted) repo.root.remove(FOLDER + path);
      noteAgreement(repo);
      return () => updateFiles(repo, { isQuiet: true });
    },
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

const ADDED_OPTIONS: Record<string, Options> = {
  add: {
    large: flag('', 'add as largefiles'),
    normal: flag('', 'add as ordinary files'),
    lfsize: text('', 'MB', 'add files of this size and more as largefiles'),
  },
  clone: { allLargefiles: flag('', 'fetch every version of every largefile') },
  debugdirstate: { large: flag('', 'show the largefiles instead') },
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
