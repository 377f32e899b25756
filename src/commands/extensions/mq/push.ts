/** Carries out a plan of `push-plan.ts`. */
import { attempt } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES, filesWhere, type Matcher } from '../../../foundation/match/matcher';
import { querySingle } from '../../../languages/revset/query';
import { mergeInto, showCounts } from '../../../operations/update/update';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { branchesOf } from '../../../repository/names/branches';
import type { Repository } from '../../../repository/repository';
import { commitOptionsOf, commitPatch, DEFAULT_DESCRIPTIONS, applyPatchFile, pathsChangedBy } from './applying';
import {
  backUp,
  changedPaths,
  type ChangeOptions,
  type ChangePolicy,
  localChanges,
  policyFrom,
  requireNoLocalChanges,
} from './local-changes';
import { PatchFile } from './patch-file';
import { planPush, type PushGoal, type SeriesPatch } from './push-plan';
import { type Queue, refuse } from './queue';

/** `rejected` leaves a patch on top that needs mending. `unavailable` leaves the patch unapplied. */
export type PushOutcome = 'applied' | 'unavailable' | 'rejected';

const EXIT_CODES: Record<PushOutcome, number> = { applied: 0, unavailable: 1, rejected: 2 };

/** A way to put patches on the stack. */
export interface Pusher {
  /** Runs once, after all checks have passed. */
  begin?(): Promise<void>;
  pushOne(name: ByteString): Promise<PushOutcome>;
}

export interface PushRequest extends ChangeOptions, Omit<PushGoal, 'target'> {
  /** Name the patch at the end of its changeset's description. */
  list?: boolean;
  /** In place of applying the patch files. */
  pusher?: Pusher;
}

class FilePusher implements Pusher {
  constructor(
    private readonly queue: Queue,
    private readonly policy: ChangePolicy,
    private readonly namesPatch: boolean | undefined,
  ) {}

  async pushOne(name: ByteString): Promise<PushOutcome> {
    const { repo, ui } = this.queue;
    ui.status(`applying ${name}\n`);
    const patch = attempt(() => new PatchFile(this.queue, name), 'ENOENT', 'EISDIR', 'ENOTDIR', 'EACCES');
    if (!patch) {
      ui.warn(`unable to read ${name}\n`);
      return 'unavailable';
    }
    // A bad date must stop the push before any file changes.
    const options = commitOptionsOf(patch, repo);
    if (this.namesPatch && patch.description) options.message += `\n\n${DEFAULT_DESCRIPTIONS.pushed(name)}`;
    this.protectLocalChanges(patch.diff);
    const { paths, isWhole } = await applyPatchFile(repo, patch);
    this.queue.markApplied(name, await commitPatch(repo, { ...options, matcher: filesToCommit(repo, paths) }));
    if (isWhole) return 'applied';
    ui.warn('patch failed, rejects left in working directory\n');
    return 'rejected';
  }

  private protectLocalChanges(diff: ByteString): void {
    const { policy } = this;
    const { repo } = this.queue;
    if (policy === 'refuse' || policy === 'overwrite') return;
    const patched = pathsChangedBy(diff);
    const endangered = changedPaths(localChanges(repo)).filter((path) => patched.has(path));
    if (policy === 'back up') backUp(repo, endangered);
    else if (endangered.length) throw refuse('conflicting local changes found', 'did you forget to qrefresh?');
  }
}

/** What a patch's changeset takes from the working directory. Other uncommitted changes stay out of it. */
function filesToCommit(repo: Repository, paths: RepoPath[]): Matcher {
  const working = repo.context(WORKING_REV);
  // A merge cannot be committed in part.
  if (working.parents.length > 1) return ALL_FILES;
  const chosen = new Set(paths);
  // A commit writes `.hgsubstate` anew, and follows only the subrepositories that are chosen.
  if (chosen.has('.hgsubstate') || chosen.has('.hgsub'))
    for (const path of [...pinsOf(working).keys(), ...pinsOf(working.p1).keys()]) chosen.add(path);
  return filesWhere((path) => chosen.has(path));
}

function isAtHead(repo: Repository): boolean {
  const { rev } = repo.context(WORKING_REV).p1;
  const branches = [...branchesOf(repo).values()];
  return !branches.length || branches.some(({ heads }) => heads.includes(rev));
}

/** Where `--exact` puts a patch. */
function recordedParent(queue: Queue, name: ByteString, { move, keepChanges }: PushRequest): Rev {
  if (keepChanges) throw refuse('cannot use --exact and --keep-changes together');
  if (move) throw refuse('cannot use --exact and --move together');
  if (queue.top) throw refuse('cannot push --exact with applied patches');
  const parent = new PatchFile(queue, name).field('Parent');
  if (!parent) throw refuse(`${name} does not have a parent recorded`);
  return querySingle(queue.repo, parent).rev;
}

async function updateTo(repo: Repository, rev: Rev): Promise<void> {
  if (repo.context(WORKING_REV).p1.rev !== rev) showCounts(repo, await mergeInto(repo, rev, {}));
}

/** Stops at the first patch that is not applied whole. */
async function pushEach(queue: Queue, patches: SeriesPatch[], pusher: Pusher): Promise<PushOutcome> {
  await pusher.begin?.();
  for (const { name, blockingGuards } of patches) {
    if (blockingGuards.length) {
      queue.ui.write(queue.skipNotice(name));
      continue;
    }
    const outcome = await pusher.pushOne(name);
    if (outcome !== 'applied') return outcome;
  }
  return 'applied';
}

function reportTop({ ui, top }: Queue, outcome: PushOutcome): void {
  if (!top) return;
  ui.write(
    outcome === 'rejected' ? `errors during apply, please fix and qrefresh ${top.name}\n` : `now at: ${top.name}\n`,
  );
}

async function pushPlanned(
  queue: Queue,
  patches: SeriesPatch[],
  request: PushRequest & PushGoal,
  policy: ChangePolicy,
): Promise<number> {
  const { repo } = queue;
  const first = patches[0]!.name;
  if (policy === 'refuse') requireNoLocalChanges(repo, queue.top !== undefined);
  if (request.exact) await updateTo(repo, recordedParent(queue, first, request));
  queue.requireAtTop();
  if (request.move && !request.target && !request.all) throw refuse('please specify the patch to move');
  if (request.move) queue.moveToFront(first);
  const outcome = await pushEach(queue, patches, request.pusher ?? new FilePusher(queue, policy, request.list));
  reportTop(queue, outcome);
  return EXIT_CODES[outcome];
}

/** Pushes up to the patch that `given` names, or else the next one or all. Resolves to the exit code. */
export async function push(queue: Queue, given: ByteString | undefined, request: PushRequest): Promise<number> {
  const { repo, ui } = queue;
  const policy = policyFrom(repo, request);
  if (!request.exact && !isAtHead(repo)) ui.status('(working directory not at a head)\n');
  const series = queue.patches();
  if (!series.length) {
    ui.warn('no patches in series\n');
    return 0;
  }
  const target = given ? queue.find(given) : undefined;
  const plan = planPush(series, queue.top?.name, { ...request, target });
  if (plan.kind === 'refusal') throw refuse(plan.message);
  if (ui.isVerbose) for (const { name } of plan.passedOver) ui.warn(queue.skipNotice(name));
  if (plan.kind === 'nothing') {
    ui.warn(`${plan.message}\n`);
    return plan.exitCode;
  }
  return pushPlanned(queue, plan.patches, { ...request, target }, policy);
}
