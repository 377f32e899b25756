/** A commit records each subrepository's changeset in `.hgsubstate`, and may first commit inside it. */
import { HgError } from '../../../foundation/base/errors';
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../../foundation/match/matcher';
import { commitWorkingDirectory } from '../../../operations/commit/commit';
import type { CommitShare } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
import type { Status } from '../../../repository/changesets/status';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { newCommitPhase, PHASE_NAMES, phaseOf } from '../../../repository/names/phases';
import { track } from '../../../repository/workdir/tracking';
import { STATE_FILE } from './merge';
import { type Subrepo, subreposOf, writePins } from './subrepo';

/** A changeset must not be more public than one that it pins. */
function phaseAbove({ repo }: Context, subrepos: Subrepo[], wanted = newCommitPhase(repo)): number {
  const { ui } = repo;
  const policy = ui.config.value('phases.checksubrepos');
  if (!/^(ignore|follow|abort)$/.test(policy))
    throw new HgError('ABORT', `invalid phases.checksubrepos configuration: ${policy}`);
  const phases = subrepos.map(({ exists, repo: inner }) =>
    exists ? phaseOf(inner, inner.context(WORKING_REV).p1.rev) : 0,
  );
  const highest = Math.max(...phases);
  if (policy === 'ignore' || highest <= wanted) return wanted;
  const [name, path] = [PHASE_NAMES.get(highest), subrepos[phases.indexOf(highest)]!.path];
  if (policy === 'abort')
    throw new HgError(
      'ABORT',
      `can't commit in ${PHASE_NAMES.get(wanted)} phase conflicting ${name} from subrepository ${path}`,
    );
  ui.warn(`warning: changes are committed in ${name} phase from subrepository ${path}\n`);
  return highest;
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
    if (status.removed.includes('.hgsub') && working.has(STATE_FILE)) {
      for (const kind of ['modified', 'added'] as const)
        status[kind] = status[kind].filter((path) => path !== STATE_FILE);
      status.removed.push(STATE_FILE);
    }
    return undefined;
  }
  for (const kind of ['modified', 'added', 'removed'] as const)
    status[kind] = status[kind].filter((path) => path !== STATE_FILE);

  const [before, subrepos] = [pinsOf(p1), subreposOf(working)];
  const revisions = new Map<RepoPath, string>();
  const edited: Subrepo[] = [];
  for (const subrepo of subrepos) {
    const { path } = subrepo;
    const isChosen = matcher.matches(path);
    if (!isChosen && !before.has(path) && !isForced)
      throw new HgError('ABORT', `commit with new subrepo ${path} excluded`);
    revisions.set(path, !isChosen && before.has(path) ? before.get(path)!.revision : subrepo.checkedOut);
    if (!isChosen || !subrepo.hasEdits) continue;
    if (!ui.config.value('ui.commitsubrepos'))
      throw new HgError('ABORT', subrepo.complaint, 'use --subrepos for recursive commit');
    edited.push(subrepo);
  }
  const gone = parents
    .flatMap((parent) => [...pinsOf(parent).keys()])
    .filter((path) => !revisions.has(path) && matcher.matches(path));
  const moved = subrepos.filter(
    (one) => edited.includes(one) || revisions.get(one.path) !== before.get(one.path)?.revision,
  );
  if (!moved.length && !gone.length) return undefined;
  if (!matcher.matches('.hgsub') && working.changedFiles.includes('.hgsub'))
    throw new HgError('ABORT', "can't commit subrepos without .hgsub");
  status.modified.unshift(STATE_FILE);
  return {
    notes: [...moved.map(({ path }) => path), ...gone].map((path) => `subrepo ${path}`),
    async prepare({ description, user, date, phase }) {
      for (const subrepo of edited) {
        ui.status(`committing subrepository ${subrepo.name}\n`);
        await subrepo.blame(() => commitWorkingDirectory(subrepo.repo, { message: description, user, date }));
        revisions.set(subrepo.path, subrepo.checkedOut);
      }
      writePins(repo, revisions);
      track(repo, STATE_FILE);
      return phaseAbove(
        working,
        subrepos.filter(({ exists }) => exists),
        phase,
      );
    },
  };
}
