/** Carries out a plan of `push-plan.ts`. */
import { trim } from '../../../foundation/base/strings';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { mergeInto, showCounts, UPDATE_LABELS } from '../../../operations/update/update';
import { branchesOf } from '../../../repository/names/branches';
import { resolveSymbol } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { applyPatches, type PushOutcome } from './apply-patches';
import { withCleanUp } from './clean-up';
import {
  type ChangeOptions,
  type ChangePolicy,
  policyFrom,
  requireNoLocalChanges,
  requireNoOperationButMerge,
} from './local-changes';
import { diffFormatFor } from './patch-diffs';
import { PatchFile } from './patch-file';
import { planPush, type PushGoal, type SeriesPatch } from './push-plan';
import { type Queue, refuse } from './queue';

const EXIT_CODES = { applied: 0, unavailable: 1, rejected: 2 };

/** A way to put patches on the stack. It stops at the first that is not applied whole. */
export type Pusher = typeof applyPatches;

export interface PushRequest extends ChangeOptions, Omit<PushGoal, 'target'> {
  /** Name the patch at the end of its changeset's description. */
  list?: boolean;
  /** In place of applying the patch files. */
  pusher?: Pusher;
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
  const parent = new PatchFile(queue, name).header.field('Parent');
  if (!parent) throw refuse(`${name} does not have a parent recorded`);
  return resolveSymbol(queue.repo, trim(parent));
}

async function updateTo(repo: Repository, rev: Rev): Promise<void> {
  if (repo.context(WORKING_REV).p1.rev === rev) return;
  const counts = await mergeInto(repo, rev, { labels: UPDATE_LABELS });
  showCounts(repo, counts);
  if (counts.unresolved) repo.ui.status("use 'hg resolve' to retry unresolved file merges\n");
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
  if (request.move && !request.target && !request.all) throw refuse('please specify the patch to move');
  if (queue.nextIndex(true) > 0) queue.requireAtTop();
  if (request.move) queue.moveToFront(first);
  if (policy !== 'overwrite') requireNoOperationButMerge(repo);
  const pusher = request.pusher ?? applyPatches;
  const outcome = await withCleanUp(repo, policy !== 'refuse', (patched) =>
    pusher(queue, patches, { policy, patched, namesPatches: request.list }),
  );
  if (outcome === 'blocked') throw refuse('conflicting local changes found', 'did you forget to qrefresh?');
  reportTop(queue, outcome);
  return EXIT_CODES[outcome];
}

/** Pushes up to the patch that `given` names, or else the next one or all. Resolves to the exit code. */
export async function push(queue: Queue, given: ByteString | undefined, request: PushRequest): Promise<number> {
  const { repo, ui } = queue;
  const policy = policyFrom(repo, request);
  // A wrong `mq.git` is refused before anything changes.
  diffFormatFor(ui, {});
  if (!request.exact && !isAtHead(repo)) ui.status('(working directory not at a head)\n');
  const series = queue.patches();
  if (!series.length) {
    ui.warn('no patches in series\n');
    return 0;
  }
  const target = given ? queue.find(given) : undefined;
  const plan = planPush(series, queue.top?.name, { ...request, target });
  if (plan.kind === 'refusal') throw refuse(plan.message);
  const notices = plan.passedOver.map(({ name }) => queue.skipNotice(name)).join('');
  // On the way to a named patch, hg says them twice.
  if (ui.isVerbose && notices) ui.warn(notices.repeat(target ? 2 : 1));
  if (plan.kind === 'nothing') {
    ui.warn(`${plan.message}\n`);
    return plan.exitCode;
  }
  return pushPlanned(queue, plan.patches, { ...request, target }, policy);
}
