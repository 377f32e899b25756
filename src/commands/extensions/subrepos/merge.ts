/** Brings subrepositories along in an update or a merge. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type RepoPath, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { choose } from '../../../foundation/ui/prompt';
import { mergeAndReport } from '../../../operations/update/branch-merge';
import { cleanUpdate, mergeInto, showCounts, UPDATE_LABELS } from '../../../operations/update/update';
import type { MergeFacts, MergeShare } from '../../../repository/add-ons';
import type { Changeset, Context } from '../../../repository/changesets/context';
import type { Status } from '../../../repository/changesets/status';
import { type Pin, pinsOf } from '../../../repository/changesets/subrepo-pins';
import { commonAncestor } from '../../../repository/graph/graph';
import { setState } from '../../../repository/workdir/tracking';
import { fetchPinned } from './exchange';
import { Subrepo, subreposOf, writePins } from './subrepo';

export const STATE_FILE = '.hgsubstate';

const isSame = (left: Pin | undefined, right: Pin | undefined) => JSON.stringify(left) === JSON.stringify(right);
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
    await mergeInto(repo, rev, { isForced: overwrites, labels: UPDATE_LABELS });
  });
}

/** `wasChanged` is whether it differed from its own pin, which `subrepo` has replaced by the other side's. */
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
    const [here, there] = [repo.context(WORKING_REV).p1, subrepo.pinned!];
    const base = commonAncestor(repo, here.rev, there.rev);
    if (base === there.rev) return;
    const where = subrepo.hasEdits ? '' : ' (in checked out version)';
    const question = ` subrepository sources for ${subrepo.name} differ${where}\nyou can use (l)ocal source (${here.shortName}) or (r)emote source (${there.shortName}).\nwhat do you want to do?`;
    if (wasChanged && (await ask(subrepo, question, 'Local', 'Remote')) === 'l') return;
    if (base === here.rev && here.branch === there.branch)
      showCounts(repo, await mergeInto(repo, there.rev, { labels: UPDATE_LABELS }));
    else await mergeAndReport(repo, there.rev, false, ['local', 'other'], false);
  });
}

class PinMerge {
  readonly result = new Map<RepoPath, ByteString>();
  private readonly local: string;
  private readonly remote: string;

  constructor(
    labels: ByteString[] = [],
    private readonly overwrites: boolean,
  ) {
    [this.local = '', this.remote = ''] = labels.map((label) => ` [${label}]`);
  }

  private keep({ path, pin }: Subrepo): void {
    this.result.set(path, pin.revision);
  }

  private async take(subrepo: Subrepo, overwrites = this.overwrites): Promise<void> {
    await checkOut(subrepo, overwrites);
    this.keep(subrepo);
  }

  /** `seen` is our pin, marked if the subrepository has moved on from it. */
  async inBoth(ours: Subrepo, seen: Pin, theirs: Subrepo, base: Pin | undefined): Promise<void> {
    const { local, remote } = this;
    if (isSame(seen, theirs.pin) || isSame(theirs.pin, base)) return this.keep(ours);
    if (isSame(seen, base)) return this.take(theirs);
    if (seen.source !== theirs.pin.source) {
      const question = ` subrepository sources for ${ours.path} differ\nyou can use (l)ocal${local} source (${seen.source}) or (r)emote${remote} source (${theirs.pin.source}).\nwhat do you want to do?`;
      return (await ask(ours, question, 'Local', 'Remote')) === 'r' ? this.take(theirs) : this.keep(ours);
    }
    if (seen.revision === base?.revision) return this.take(theirs);
    const question = ` subrepository ${ours.path} diverged (local revision: ${shortNode(ours.pin.revision)}, remote revision: ${shortNode(theirs.pin.revision)})\nyou can (m)erge, keep (l)ocal${local} or keep (r)emote${remote}.\nwhat do you want to do?`;
    const answer = await ask(ours, question, 'Merge', 'Local', 'Remote');
    if (answer !== 'm') return this.take(answer === 'l' ? ours : theirs);
    await mergePinned(theirs, seen !== ours.pin);
    this.keep(ours);
  }

  async onlyOurs(ours: Subrepo, seen: Pin, base: Pin | undefined): Promise<void> {
    const question = ` local${this.local} changed subrepository ${ours.path} which remote${this.remote} removed\nuse (c)hanged version or (d)elete?`;
    if (!base || (!isSame(seen, base) && (await ask(ours, question, 'Changed', 'Delete')) === 'c'))
      return this.keep(ours);
    // Its history may exist nowhere else, so only its files go.
    ours.parent.ui.note(`removing subrepo ${ours.name}\n`);
    if (ours.exists) await ours.blame(() => cleanUpdate(ours.repo, NULL_REV));
  }

  async onlyTheirs(theirs: Subrepo, base: Pin | undefined): Promise<void> {
    const question = ` remote${this.remote} changed subrepository ${theirs.path} which local${this.local} removed\nuse (c)hanged version or (d)elete?`;
    if (!base || (!isSame(theirs.pin, base) && (await ask(theirs, question, 'Changed', 'Delete')) === 'c'))
      await this.take(theirs, false);
  }
}

export function joinMerge(working: Context, other: Changeset, status: Status, options: MergeFacts): MergeShare {
  const { repo } = working;
  const { isBranchMerge = false, isForced = false } = options;
  const ours = subreposOf(working);
  const changed = ours.filter(({ isChanged }) => isChanged);
  if (isBranchMerge && changed.length && !(status.modified.length + status.added.length && !isForced))
    throw new HgError('ABORT', changed[0]!.complaint);
  if (changed.length && working.p1.has(STATE_FILE) && !status.modified.includes(STATE_FILE))
    status.modified.push(STATE_FILE);
  let [action, base]: [string?, Map<RepoPath, Pin>?] = [];
  return {
    adjust({ actions, notes }) {
      const planned = actions.get(STATE_FILE);
      action = planned?.type;
      if (!planned || !/merge|changed/.test(planned.type) || !('base' in planned)) return;
      base = pinsOf(repo.context(planned.base!));
      actions.delete(STATE_FILE);
      if (isBranchMerge) notes.push([STATE_FILE, 'merged', 'yes']);
    },
    async finish() {
      if (!base && action !== 'get' && action !== 'remove') return;
      const merge = new PinMerge(options.labels, isForced && !isBranchMerge);
      const theirs = new Map(subreposOf(other).map((subrepo) => [subrepo.path, subrepo]));
      for (const subrepo of ours) {
        const { path, pin } = subrepo;
        const seen = changed.includes(subrepo) ? { ...pin, revision: `${pin.revision}+` } : pin;
        const original = base ? base.get(path) : seen;
        await (theirs.has(path)
          ? merge.inBoth(subrepo, seen, theirs.get(path)!, original)
          : merge.onlyOurs(subrepo, seen, original));
        theirs.delete(path);
      }
      for (const subrepo of theirs.values()) await merge.onlyTheirs(subrepo, base?.get(subrepo.path));
      if (action !== 'remove') writePins(repo, merge.result);
      if (base)
        setState(repo, STATE_FILE, {
          isTracked: true,
          inFirstParent: isBranchMerge ? working.p1.has(STATE_FILE) : other.has(STATE_FILE),
          isMerged: isBranchMerge,
        });
    },
  };
}
