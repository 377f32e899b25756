/** The steps of an edit. Each puts its changes in the working directory, where it may stop, and then commits them. */
import { HgError, ParseError } from '../../../foundation/base/errors';
import { type NodeId, type Rev, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { commitChangeset, commitWorkingDirectory } from '../../../operations/commit/commit';
import { revert } from '../../../operations/revert';
import { dateOfRewrite } from '../../../operations/rewrite/checks';
import { combinedFiles, editDescription, fileIn } from '../../../operations/rewrite/combine';
import { replay, updateKeepingChanges } from '../../../operations/rewrite/replay';
import type { MergeCounts } from '../../../operations/update/apply';
import { cleanUpdate, mergeInto, showCounts, UPDATE_LABELS } from '../../../operations/update/update';
import { Changeset } from '../../../repository/changesets/context';
import { pathCopies } from '../../../repository/changesets/copies';
import type { NewChangeset } from '../../../repository/changesets/create-changeset';
import { between } from '../../../repository/graph/graph';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import { Repository } from '../../../repository/repository';
import { transact } from '../../../repository/transactions/transaction';
import { setWorkingBranch } from '../../../repository/workdir/tracking';
import { workingParentRevs } from '../../../repository/working-parents';
import { type HisteditState, isFold, type Step } from './state';

const LABELS = ['already edited', 'current change', 'parent of current change'];

const contextOf = (repo: Repository, node: NodeId) => new Changeset(repo, repo.changelog.rev(node));

function moveTo(repo: Repository, rev: Rev): Promise<MergeCounts> {
  return mergeInto(repo, rev, { check: 'linear', labels: UPDATE_LABELS });
}

/** Puts a changeset's changes in the working directory. Returns false if there were conflicts. */
async function bringChanges(source: Changeset): Promise<boolean> {
  const { repo } = source;
  if (source.p1.rev !== workingParentRevs(repo)[0]) return replay(source, LABELS);
  await repo.ui.quietly(() => revert(source, ALL_FILES, { keepsBackups: true }));
  return true;
}

export function pendingChangesError(): HgError {
  return new HgError(
    'STATE',
    'working copy has pending changes',
    'amend, commit, or revert them and run histedit --continue, or abort with histedit --abort',
  );
}

/** Commits what the working directory has of a step. */
export async function commitStep(repo: Repository, step: Step): Promise<void> {
  const source = contextOf(repo, step.node);
  if (step.verb === 'base') throw pendingChangesError();
  const edit = step.verb === 'edit' || step.verb === 'mess' ? `histedit.${step.verb}` : undefined;
  const extra = new Map(source.extra).set('histedit_source', source.node);
  await commitWorkingDirectory(repo, {
    message: isFold(step) ? `fold-temp-revision ${source.shortName}` : source.description,
    edit,
    user: source.user,
    date: isFold(step) ? source.date : dateOfRewrite(source),
    extra,
    phase: phaseOf(repo, source.rev),
  });
}

/** Joins the changeset before a fold with all that was committed since. */
async function fold(repo: Repository, state: HisteditState, { verb, node }: Step): Promise<void> {
  const first = contextOf(repo, state.parent);
  const source = contextOf(repo, node);
  const last = repo.context(WORKING_REV).p1;
  const parts = between(repo, [first.rev], [last.rev]).map((rev) => repo.context(rev));
  if (parts.length < 2) {
    const reason = parts.length
      ? 'empty changeset'
      : `cannot fold - working copy is not a descendant of previous commit ${first.shortName}`;
    repo.ui.warn(`${source.shortName}: ${reason}\n`);
    state.parent = last.node;
    state.replacements.push([node, last.node]);
    return;
  }
  await updateKeepingChanges(repo, first.p1.rev);
  if (phaseOf(repo, first.rev) === PUBLIC) throw new ParseError(`cannot fold into public change ${first.shortName}`);
  const inner = parts.slice(1, -1);
  const copies = pathCopies(first.p1, last);
  const isFirstNewer = (first.date.time - source.date.time || first.date.offset - source.date.offset) >= 0;
  const change: NewChangeset = {
    ...combinedFiles(
      first.p1,
      parts.flatMap(({ changedFiles }) => changedFiles),
      (path) => fileIn(last, path, copies),
    ),
    parents: [first.p1.rev, first.p2.rev],
    user: first.user,
    date: dateOfRewrite(verb === 'roll' || isFirstNewer ? first : source),
    description:
      verb === 'roll'
        ? first.description
        : `${[first, ...inner, source].map(({ description }) => description).join('\n***\n')}\n`,
    extra: new Map(first.extra).set('histedit_source', `${first.node},${node}`),
    phase: Math.max(phaseOf(repo, first.rev), phaseOf(repo, source.rev)),
  };
  if (verb === 'fold') {
    change.description = await editDescription(repo, change, 'histedit.fold');
    repo.hg.write('last-message.txt', change.description);
  }
  const folded = await transact(repo, 'commit', (transaction) => commitChangeset(repo, transaction, change));
  await updateKeepingChanges(repo, folded);
  state.parent = repo.node(folded);
  state.replacements.push(
    [node, last.node],
    ...[first, last, ...inner].map((old): [NodeId, NodeId] => [old.node, state.parent]),
  );
}

/** Notes what became of a step's changeset, once the working directory is clean. */
export async function concludeStep(repo: Repository, state: HisteditState, step: Step): Promise<void> {
  if (isFold(step)) return fold(repo, state, step);
  const { node } = repo.context(WORKING_REV).p1;
  if (step.verb !== 'base' && node === state.parent) {
    repo.ui.warn(`${shortNode(step.node)}: skipping changeset (no changes)\n`);
    state.replacements.push([step.node]);
  } else if (step.verb !== 'base' && node !== step.node) state.replacements.push([step.node, node]);
  state.parent = node;
}

export async function runStep(repo: Repository, state: HisteditState, step: Step): Promise<void> {
  const { verb, node } = step;
  const source = contextOf(repo, node);
  if (verb === 'drop') {
    state.replacements.push([node]);
    return;
  }
  if (verb === 'pick' && source.p1.node === state.parent) {
    state.parent = node;
    return;
  }
  if (verb === 'base') {
    if (workingParentRevs(repo)[0] !== source.rev) await cleanUpdate(repo, source.rev);
    return concludeStep(repo, state, step);
  }
  const move = () => moveTo(repo, contextOf(repo, state.parent).rev);
  const counts = await (verb === 'edit' ? move() : repo.ui.quietly(move));
  if (verb === 'edit' && Object.values(counts).some(Boolean)) showCounts(repo, counts);
  const isClean = await bringChanges(source);
  const name = source.shortName;
  if (verb === 'edit')
    throw new HgError(
      'INTERVENTION',
      `Editing (${name}), commit as needed now to split the change`,
      `to edit ${name}, \`hg histedit --continue\` after making changes`,
    );
  setWorkingBranch(repo, source.branch);
  if (!isClean)
    throw new HgError('INTERVENTION', `Fix up the change (${verb} ${name})`, 'hg histedit --continue to resume');
  await commitStep(repo, step);
  return concludeStep(repo, state, step);
}
