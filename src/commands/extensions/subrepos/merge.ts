/** Brings subrepositories along in an update or a merge. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type RepoPath, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { choose } from '../../../foundation/ui/prompt';
import { cleanUpdate, hasChanges, mergeInto, showCounts, UPDATE_LABELS } from '../../../operations/update/update';
import type { MergeFacts, MergeShare } from '../../../repository/add-ons';
import type { Changeset, Context } from '../../../repository/changesets/context';
import type { Status } from '../../../repository/changesets/status';
import { type Pin, pinsOf } from '../../../repository/changesets/subrepo-pins';
import { commonAncestor } from '../../../repository/graph/graph';
import { setState } from '../../../repository/workdir/tracking';
import { fetchPinned } from './exchange';
import { mergePin, type PinConflict, type PinOutcome, replacePin } from './pin-merge';
import { STATE_FILE, type Subrepo, subreposOf, writePins } from './subrepo';

/** Returns the answer's first letter in lower case. The first answer is the default. */
const ask = (subrepo: Subrepo, question: ByteString, ...answers: string[]) =>
  choose(
    subrepo.parent.ui,
    question,
    answers.map((answer) => `&${answer}`),
    answers[0]![0]!.toLowerCase(),
  );

export function checkOut(subrepo: Subrepo, overwrites: boolean): Promise<void> {
  const { parent, name, pin } = subrepo;
  subrepo.checkAllowed();
  return subrepo.blame(async () => {
    if (subrepo.isForeign)
      return parent.ui.warn(`not checking out ${pin.kind} subrepository ${name}: only its pointer is kept\n`);
    await fetchPinned(subrepo);
    const { repo, rev } = subrepo.pinned!;
    await subrepo.fromInside(() =>
      mergeInto(repo, rev, { isForced: overwrites, check: 'linear', labels: UPDATE_LABELS }),
    );
  });
}

/** Merges the changeset that `subrepo` pins into what is checked out. With `wasChanged`, that is not our own pin. */
function mergePinned(subrepo: Subrepo, wasChanged: boolean): Promise<void> {
  return subrepo.blame(async () => {
    if (subrepo.isForeign)
      throw new HgError(
        'UNSUPPORTED',
        `a ${subrepo.pin.kind} subrepository cannot be merged`,
        'keep the local or the remote side',
      );
    await fetchPinned(subrepo);
    const { repo } = subrepo;
    const here = repo.context(WORKING_REV).p1;
    const there = subrepo.pinned!;
    const base = commonAncestor(repo, here.rev, there.rev);
    const isLinear = base === here.rev && here.branch === there.branch;
    const isMergedAlready = base === there.rev;
    if (isMergedAlready && !isLinear) return;
    const where = subrepo.hasEdits ? '' : ' (in checked out version)';
    const question = ` subrepository sources for ${subrepo.name} differ${where}\nyou can use (l)ocal source (${here.shortName}) or (r)emote source (${there.shortName}).\nwhat do you want to do?`;
    if (wasChanged && !isMergedAlready && (await ask(subrepo, question, 'Local', 'Remote')) === 'l') return;
    const options = isLinear ? { labels: UPDATE_LABELS } : { isBranchMerge: true };
    const counts = await subrepo.fromInside(() => mergeInto(repo, there.rev, options));
    showCounts(repo, counts);
    if (!counts.unresolved) return;
    const advice = isLinear ? '' : " or 'hg merge --abort' to abandon";
    repo.ui.status(`use 'hg resolve' to retry unresolved file merges${advice}\n`);
  });
}

/** Settles each subrepository in turn, and collects the revisions for the new `.hgsubstate`. */
class SubrepoMerge {
  readonly revisions = new Map<RepoPath, ByteString>();
  private readonly local: string;
  private readonly remote: string;

  constructor(
    labels: ByteString[] = [],
    private readonly overwrites: boolean,
  ) {
    const [local = '', remote = ''] = labels.map((label) => ` [${label}]`);
    this.local = local;
    this.remote = remote;
  }

  async settle(
    outcome: PinOutcome | PinConflict,
    ours: Subrepo | undefined,
    theirs: Subrepo | undefined,
    isDirty: boolean,
  ): Promise<void> {
    switch (outcome) {
      case 'ours':
        return this.keep(ours!);
      case 'theirs':
        // Files in the way of a subrepository that is new here are never overwritten.
        return this.take(theirs!, this.overwrites && !!ours);
      case 'removed':
        return ours && remove(ours);
      case 'sources':
        return this.chooseSource(ours!, theirs!);
      case 'revisions':
        return this.chooseRevision(ours!, theirs!, isDirty);
      case 'changed-removed':
        return (await prefersChanged(ours!, `local${this.local}`, `remote${this.remote}`))
          ? this.keep(ours!)
          : remove(ours!);
      case 'removed-changed':
        if (await prefersChanged(theirs!, `remote${this.remote}`, `local${this.local}`))
          await this.take(theirs!, false);
    }
  }

  private keep({ path, pin }: Subrepo): void {
    this.revisions.set(path, pin.revision);
  }

  private async take(subrepo: Subrepo, overwrites = this.overwrites): Promise<void> {
    await checkOut(subrepo, overwrites);
    this.keep(subrepo);
  }

  private async chooseSource(ours: Subrepo, theirs: Subrepo): Promise<void> {
    const question = [
      ` subrepository sources for ${ours.path} differ`,
      `you can use (l)ocal${this.local} source (${ours.pin.source}) or (r)emote${this.remote} source (${theirs.pin.source}).`,
      'what do you want to do?',
    ].join('\n');
    const answer = await ask(ours, question, 'Local', 'Remote');
    return answer === 'r' ? this.take(theirs) : this.keep(ours);
  }

  private async chooseRevision(ours: Subrepo, theirs: Subrepo, isDirty: boolean): Promise<void> {
    const revisions = `local revision: ${shortNode(ours.pin.revision)}, remote revision: ${shortNode(theirs.pin.revision)}`;
    const question = [
      ` subrepository ${ours.path} diverged (${revisions})`,
      `you can (m)erge, keep (l)ocal${this.local} or keep (r)emote${this.remote}.`,
      'what do you want to do?',
    ].join('\n');
    const answer = await ask(ours, question, 'Merge', 'Local', 'Remote');
    if (answer !== 'm') return this.take(answer === 'l' ? ours : theirs);
    await mergePinned(theirs, isDirty);
    this.keep(ours);
  }
}

async function prefersChanged(subrepo: Subrepo, changer: string, remover: string): Promise<boolean> {
  const question = ` ${changer} changed subrepository ${subrepo.path} which ${remover} removed\nuse (c)hanged version or (d)elete?`;
  return (await ask(subrepo, question, 'Changed', 'Delete')) === 'c';
}

/** Only the working files are removed, since the subrepository's history may exist nowhere else. */
async function remove(subrepo: Subrepo): Promise<void> {
  subrepo.parent.ui.note(`removing subrepo ${subrepo.name}\n`);
  if (subrepo.exists) await subrepo.blame(() => cleanUpdate(subrepo.repo, NULL_REV));
}

const byPath = (subrepos: Subrepo[]) => new Map(subrepos.map((subrepo) => [subrepo.path, subrepo]));

export function joinMerge(working: Context, other: Changeset, status: Status, options: MergeFacts): MergeShare {
  const { repo } = working;
  const { isBranchMerge = false, isForced = false } = options;
  const ours = byPath(subreposOf(working));
  const changed = [...ours.values()].filter(({ isChanged }) => isChanged);
  // Changed files stop an unforced merge too, and their message goes first.
  const failsOverFiles = !isForced && hasChanges(status);
  const unclean = isBranchMerge && !failsOverFiles && [...ours.values()].find((one) => one.differs(true));
  if (unclean) throw new HgError('ABORT', unclean.complaint);
  if (changed.length && working.p1.has(STATE_FILE) && !status.modified.includes(STATE_FILE))
    status.modified.push(STATE_FILE);

  /** What the merge planned for `.hgsubstate`. */
  let action: string | undefined;
  /** Set if both sides changed that file. Otherwise their pins replace ours. */
  let basePins: ReadonlyMap<RepoPath, Pin> | undefined;

  async function mergeAll(): Promise<Map<RepoPath, ByteString>> {
    const merge = new SubrepoMerge(options.labels, isForced && !isBranchMerge);
    const theirs = byPath(subreposOf(other));
    for (const path of new Set([...ours.keys(), ...theirs.keys()])) {
      const own = ours.get(path);
      const their = theirs.get(path);
      const isDirty = !!own && changed.includes(own);
      const outcome = basePins
        ? mergePin({ ours: own?.pin, theirs: their?.pin, base: basePins.get(path), isDirty })
        : replacePin({ ours: own?.pin, theirs: their?.pin, isDirty });
      await merge.settle(outcome, own, their, isDirty);
    }
    return merge.revisions;
  }

  let isMerged = false;
  /** It comes after the files that are only written, and if it needs a merge, in its turn among the others. */
  async function mergeStateFile(): Promise<void> {
    if (isMerged || (!basePins && action !== 'get')) return;
    isMerged = true;
    writePins(repo, await mergeAll());
  }

  return {
    adjust({ actions, notes }) {
      // With a changed subrepository the file counts as modified, even if it was only added.
      if (changed.length && actions.get(STATE_FILE)?.type === 'forget') actions.set(STATE_FILE, { type: 'remove' });
      const planned = actions.get(STATE_FILE);
      action = planned?.type;
      if (!planned || !/merge|changed/.test(planned.type) || !('base' in planned)) return;
      basePins = pinsOf(repo.context(planned.base!));
      actions.delete(STATE_FILE);
      notes.push([STATE_FILE, 'merged', 'yes']);
    },
    async begin() {
      if (action === 'remove') await mergeAll();
    },
    async beforeMerging(path) {
      if (!basePins || path > STATE_FILE) await mergeStateFile();
    },
    async finish() {
      await mergeStateFile();
      if (basePins)
        setState(repo, STATE_FILE, {
          isTracked: true,
          inFirstParent: isBranchMerge ? working.p1.has(STATE_FILE) : other.has(STATE_FILE),
          isMerged: isBranchMerge,
        });
    },
  };
}

/** Merges the pins of two states outside of any update, and writes the outcome to `.hgsubstate`. */
export async function mergePins(local: Context, other: Context, base: Context): Promise<void> {
  const merge = new SubrepoMerge([], false);
  const ours = byPath(subreposOf(local));
  const theirs = byPath(subreposOf(other));
  for (const path of new Set([...ours.keys(), ...theirs.keys()])) {
    const own = ours.get(path);
    const isDirty = !!own?.isChanged;
    const outcome = mergePin({ ours: own?.pin, theirs: theirs.get(path)?.pin, base: pinsOf(base).get(path), isDirty });
    await merge.settle(outcome, own, theirs.get(path), isDirty);
  }
  writePins(local.repo, merge.revisions);
}
