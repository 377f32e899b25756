import { ascending } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { splitLines } from '../../../foundation/base/strings';
import { type ByteString, type NodeId, NULL_NODE, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { choose } from '../../../foundation/ui/prompt';
import { queryRevs, querySingle } from '../../../languages/revset/query';
import { discover } from '../../../operations/exchange/discovery';
import { type PeerAddress, pullPlaces } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { openOverlay } from '../../../operations/exchange/peers/overlay';
import type { Peer } from '../../../operations/exchange/peers/peer';
import { pull } from '../../../operations/exchange/pull';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate, mergeInto } from '../../../operations/update/update';
import { onlyIn } from '../../../repository/graph/graph';
import { topologicalHeads } from '../../../repository/graph/topology';
import { Repository } from '../../../repository/repository';
import { transact } from '../../../repository/transactions/transaction';
import { defineCommand, flag, list, refuseTogether, text, type Values } from '../../framework/command';
import { editOption } from '../../framework/commit-options';
import { showChangesets } from '../../framework/display/changesets';
import { writePatch } from '../../framework/display/patches';
import { extensionSetting } from '../settings';
import { applyChangeset, commitMended, JOURNAL, SERIES } from './apply';
import { isPresent } from './records';

const OPTIONS = {
  source: text('s', 'REPO', 'take the changesets from this repository'),
  branch: list('b', 'REV', 'offer this changeset and its ancestors'),
  all: flag('a', 'take all that is offered'),
  prune: list('p', 'REV', 'leave this one out'),
  merge: list('m', 'REV', 'make this one a second parent'),
  parent: text('', 'REV', 'the parent to compare a merge with'),
  ...editOption,
  log: flag('', 'name the original in the description'),
  stop: flag('', 'stop after a failure, and keep what is committed'),
  continue: flag('c', 'go on after the files are mended'),
  filter: text('', 'CMD', 'pass each header and patch through a command'),
};

type Options = Values<typeof OPTIONS>;

interface Source {
  view: Repository;
  peer?: Peer;
  /** What it has and the working directory's history lacks. */
  offered: Rev[];
}

async function openSource(repo: Repository, { source, branch }: Options): Promise<Source> {
  const { ui } = repo;
  if (!source) {
    const heads = branch.length ? [...queryRevs(repo, branch)] : topologicalHeads(repo);
    return { view: repo, offered: onlyIn(repo, heads, repo.parents(WORKING_REV)) };
  }
  const [{ location }] = pullPlaces(ui, [source]) as [PeerAddress];
  const peer = await openPeer(ui, location, repo);
  const { common, remoteHeads } = await discover(repo, peer, true);
  const heads = branch.length ? await Promise.all(branch.map((name) => peer.lookup(name))) : remoteHeads;
  const shared = [NULL_NODE, ...common.map((rev) => repo.node(rev))];
  const other =
    peer.readable ?? (await openOverlay(ui, repo.layout, await peer.fetch({ heads, common: shared }), peer.url));
  const view = new Repository(ui, other.layout, other.options);
  const revsOf = (nodes: NodeId[]) => nodes.flatMap((node) => view.findRev(node) ?? []);
  return { view, peer, offered: onlyIn(view, revsOf(heads), revsOf(shared)) };
}

const ANSWERS = [
  '&yes, transplant this changeset',
  '&no, skip this changeset',
  '&merge at this changeset',
  'show &patch',
  '&commit selected changesets',
  '&quit and cancel transplant',
  '&? (show this help)',
];

async function browse(view: Repository, revs: Rev[], merges: Set<Rev>): Promise<Rev[]> {
  const { ui } = view;
  const chosen: Rev[] = [];
  for (const context of revs.map((rev) => view.context(rev))) {
    await showChangesets(view, [context.rev], {});
    let answer;
    while (/[p?]/.test((answer = await choose(ui, 'apply changeset? [ynmpcq?]:', ANSWERS, 'y')))) {
      if (answer === 'p') writePatch(context.p1, context, { context: 3 });
      else ui.write(ANSWERS.map((label) => `${/&(.)/.exec(label)![1]}: ${label.replace('&', '')}\n`).join(''));
    }
    if (answer === 'c' || answer === 'q') return answer === 'c' ? chosen : [];
    if (answer === 'm') merges.add(context.rev);
    if (answer !== 'n') chosen.push(context.rev);
  }
  return chosen;
}

async function transplantAll(
  repo: Repository,
  { view, peer }: Source,
  revs: Rev[],
  merges: Set<Rev>,
  options: Options,
): Promise<void> {
  const { ui, hg } = repo;
  const fetch = async (node: NodeId) =>
    peer &&
    repo.findRev(node) === undefined &&
    pull(repo, peer, { heads: [node], remoteBookmarks: new Map(), bookmarksMode: 'ignore' });
  /** Changesets that follow the working directory's parent are simply taken as they are. */
  let ahead: NodeId | undefined;
  const catchUp = async () => {
    if (ahead) await fetch(ahead).then(() => mergeInto(repo, repo.findRev(ahead!)!, {}));
    ahead = undefined;
  };
  for (const [index, source] of revs.map((rev) => view.context(rev)).entries()) {
    const { p1 } = repo.context(WORKING_REV);
    const { rev, node, parents, shortName } = source;
    if (isPresent(p1, source)) {
      ui.warn(`skipping already applied revision ${rev}:${shortName}\n`);
      continue;
    }
    if (!options.filter && !options.log && source.p1.node === (ahead ?? p1.node)) {
      ahead = node;
      continue;
    }
    await catchUp();
    if (merges.has(rev)) await fetch(node);
    const base = parents.length > 1 && options.parent ? querySingle(view, options.parent) : source.p1;
    if (!parents.some((parent) => parent.rev === base.rev))
      throw new HgError('ABORT', `${base.shortName} is not a parent of ${shortName}`);
    if (parents.length > 1 && !options.parent && !merges.has(rev)) {
      ui.note(`skipping merge changeset ${rev}:${shortName}\n`);
      continue;
    }
    const lines = (list: Rev[]) => list.map((one) => `${view.node(one)}\n`).join('');
    const left = revs.slice(index + 1);
    const waiting = left.filter((one) => merges.has(one));
    if (left.length) hg.write(SERIES, lines(left) + (waiting.length ? `# Merges\n${lines(waiting)}` : ''));
    await applyChangeset(repo, source, base, merges.has(rev), options).catch((error: unknown) => {
      if (!hg.has(JOURNAL)) hg.remove(SERIES);
      throw error;
    });
    hg.remove(SERIES);
  }
  await catchUp();
}

function checkOptions(specs: ByteString[], options: Options): void {
  const { all, branch, merge, source } = options;
  const complain = (message: string) => {
    throw new HgError('ABORT', message);
  };
  const control = options.continue ? 'continue' : options.stop ? 'stop' : undefined;
  if (control) refuseTogether(options, control, ['branch', 'all', 'merge']);
  if (!control && !source && !specs.length && !merge.length && !branch.length)
    complain('no source URL, branch revision, or revision list provided');
  if (all && !branch.length) complain('--all requires a branch revision');
  if (all && specs.length) complain('--all is incompatible with a revision list');
}

export default defineCommand({
  usage: '[-s REPO] [-b BRANCH [-a]] [-p REV] [-m REV] [REV]...',
  summary: 'copy changesets onto the working directory as patches',
  help: 'Without revisions or --all, asks about each one that is offered. Within one repository, graft does this better.',
  changes: true,
  options: OPTIONS,
  async run({ ui, repo, args, options: given }) {
    const { hg } = repo;
    const options = {
      ...given,
      log: given.log ?? extensionSetting(ui.config, 'transplant.log'),
      filter: given.filter ?? extensionSetting(ui.config, 'transplant.filter'),
    };
    checkOptions(args, options);
    if ((options.continue || options.stop) && !hg.has(JOURNAL))
      throw new HgError('STATE', options.stop ? 'no interrupted transplant found' : 'no transplant to continue');
    if (options.stop) {
      const { p1 } = repo.context(WORKING_REV);
      await cleanUpdate(repo, p1.rev);
      for (const file of [JOURNAL, SERIES]) hg.remove(file);
      return ui.status(`stopped the interrupted transplant\nworking directory is now at ${p1.shortName}\n`);
    }
    if (repo.length && !repo.parents(WORKING_REV).length) throw new HgError('ABORT', 'no revision checked out');
    if (!options.continue) {
      requireNoOperation(repo);
      requireClean(repo);
    }
    const source = await openSource(repo, options);
    const resolve = (specs: ByteString[]) => [...queryRevs(source.view, specs)];
    const [left = '', leftMerges = ''] = options.continue ? hg.readString(SERIES).split('# Merges\n') : [];
    const merges = new Set(resolve([...options.merge, ...splitLines(leftMerges)]));
    let revs = resolve(options.continue ? splitLines(left) : args);
    if (options.continue) await commitMended(repo, options);
    else if (!args.length && (options.all || !merges.size)) {
      const pruned = resolve(options.prune);
      const offered = source.offered.filter(
        (rev) => !pruned.includes(rev) && !isPresent(repo.context(WORKING_REV).p1, source.view.context(rev)),
      );
      revs = options.all ? offered : await browse(source.view, offered, merges);
    }
    hg.remove(SERIES);
    const ordered = [...new Set([...revs, ...merges])].sort(ascending);
    // A patch that needs mending keeps those before it.
    const failure = await transact(repo, 'transplant', () =>
      transplantAll(repo, source, ordered, merges, options).catch((error: unknown) => {
        if (error instanceof HgError && hg.has(JOURNAL)) return error;
        throw error;
      }),
    );
    if (failure) throw failure;
  },
});
