/** A commit records each subrepository's changeset in `.hgsubstate`, and may first commit inside it. */
import { HgError } from '../../../foundation/base/errors';
import { parseBoolean } from '../../../foundation/base/strings';
import { asNode, type ByteString, NULL_REV, type RepoPath } from '../../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../../foundation/match/matcher';
import { commitWorkingDirectory } from '../../../operations/commit/commit';
import type { CommitShare } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
import type { Status } from '../../../repository/changesets/status';
import { type Pin, pinsOf } from '../../../repository/changesets/subrepo-pins';
import { newCommitPhase, PHASE_NAMES, phaseOf } from '../../../repository/names/phases';
import { fromCurrentFolder } from '../../../repository/workdir/path-display';
import { track } from '../../../repository/workdir/tracking';
import { STATE_FILE, type Subrepo, subreposOf, writePins } from './subrepo';

/** The phase of the new changeset, which must not be more public than any changeset that it pins. */
function phaseAbove(
  working: Context,
  revisions: ReadonlyMap<RepoPath, ByteString>,
  wanted = newCommitPhase(working.repo),
): number {
  if (!revisions.size) return wanted;
  const { ui } = working.repo;
  const subrepos = subreposOf(working).filter(({ exists }) => exists);
  const policy = ui.config.value('phases.checksubrepos');
  if (!/^(ignore|follow|abort)$/.test(policy))
    throw new HgError('ABORT', `invalid phases.checksubrepos configuration: ${policy}`);
  const phases = subrepos.map(({ repo: { unfiltered }, path }) =>
    phaseOf(unfiltered, unfiltered.findRev(asNode(revisions.get(path)!)) ?? NULL_REV),
  );
  const highest = Math.max(...phases);
  if (policy === 'ignore' || highest <= wanted) return wanted;
  const name = PHASE_NAMES.get(highest);
  const { path } = subrepos[phases.indexOf(highest)]!;
  if (policy === 'abort')
    throw new HgError(
      'ABORT',
      `can't commit in ${PHASE_NAMES.get(wanted)} phase conflicting ${name} from subrepository ${path}`,
    );
  ui.warn(`warning: changes are committed in ${name} phase from subrepository ${path}\n`);
  return highest;
}

function hideStateFile(status: Status, kinds: ('modified' | 'added' | 'removed')[]): void {
  for (const kind of kinds) status[kind] = status[kind].filter((path) => path !== STATE_FILE);
}

/** Where paths are relative, `hg` takes the name for one from the parent's root. */
function shownName({ parent, name }: Subrepo): ByteString {
  return parseBoolean(parent.ui.config.value('ui.relative-paths')) ? fromCurrentFolder(parent)(name) : name;
}

/** What a commit records for one subrepository. */
interface Entry {
  subrepo: Subrepo;
  revision: ByteString;
  /** Whether it has edits, which are committed inside it first. */
  needsCommit: boolean;
}

/** A subrepository that the commit's file patterns leave out keeps the pin `before`. */
function entryFor(subrepo: Subrepo, before: Pin | undefined, matcher: Matcher, isForced: boolean): Entry {
  const { path, parent } = subrepo;
  if (!matcher.matches(path)) {
    if (!before && !isForced) throw new HgError('ABORT', `commit with new subrepo ${path} excluded`);
    return { subrepo, revision: before?.revision ?? subrepo.checkedOut, needsCommit: false };
  }
  const entry = { subrepo, revision: subrepo.checkedOut, needsCommit: subrepo.hasEdits };
  if (entry.needsCommit && !parent.ui.config.value('ui.commitsubrepos'))
    throw new HgError('ABORT', subrepo.complaint, 'use --subrepos for recursive commit');
  return entry;
}

/** A subrepository is committed whole or not at all. */
function refuseInnerNames(subrepos: Subrepo[], { kind, named }: Matcher): void {
  for (const name of kind === 'prefix' || kind === 'exact' ? named : []) {
    const root = subrepos.find(({ path }) => name.startsWith(`${path}/`))?.parent.root;
    if (root)
      throw new HgError(
        'ABORT',
        `${name}: ${root.hasFolder(name) ? 'no match under directory!' : 'file not tracked!'}`,
      );
  }
}

export function joinCommit(
  working: Context,
  status: Status,
  matcher: Matcher = ALL_FILES,
  isForced = false,
): CommitShare | undefined {
  const { repo, parents, p1 } = working;
  const { ui } = repo;
  if (!working.has('.hgsub')) {
    // Removing `.hgsub` removes `.hgsubstate` with it.
    if (status.removed.includes('.hgsub') && working.has(STATE_FILE)) {
      hideStateFile(status, ['modified', 'added']);
      status.removed.push(STATE_FILE);
    }
    return undefined;
  }
  // The file is written from the subrepositories, so what the user did to it does not count.
  hideStateFile(status, ['modified', 'added', 'removed']);

  const before = pinsOf(p1);
  const subrepos = subreposOf(working);
  const entries = subrepos.map((subrepo) => entryFor(subrepo, before.get(subrepo.path), matcher, isForced));
  refuseInnerNames(subrepos, matcher);
  const revisions = new Map(entries.map(({ subrepo, revision }) => [subrepo.path, revision]));
  const edited = entries.filter(({ needsCommit }) => needsCommit).map(({ subrepo }) => subrepo);
  const moved = subrepos.filter(
    (one) => edited.includes(one) || revisions.get(one.path) !== before.get(one.path)?.revision,
  );
  const gone = parents
    .flatMap((parent) => [...pinsOf(parent).keys()])
    .filter((path) => !revisions.has(path) && matcher.matches(path));
  const choosePhase = (phase?: number) => phaseAbove(working, revisions, phase);
  if (!moved.length && !gone.length) return { notes: [], prepare: ({ phase }) => Promise.resolve(choosePhase(phase)) };
  if (!matcher.matches('.hgsub') && working.changedFiles.includes('.hgsub'))
    throw new HgError('ABORT', "can't commit subrepos without .hgsub");
  status.modified.unshift(STATE_FILE);
  return {
    notes: [...moved.map(({ path }) => path), ...gone].map((path) => `subrepo ${path}`),
    async prepare({ description, user, date, phase }) {
      for (const subrepo of edited) {
        ui.status(`committing subrepository ${shownName(subrepo)}\n`);
        await subrepo.blame(() => commitWorkingDirectory(subrepo.repo, { message: description, user, date }));
        revisions.set(subrepo.path, subrepo.checkedOut);
      }
      writePins(repo, revisions);
      track(repo, STATE_FILE);
      return choosePhase(phase);
    },
  };
}
