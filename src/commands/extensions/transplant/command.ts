import { ascending } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type NodeId, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { queryRevs, querySingle } from '../../../languages/revset/query';
import { pull } from '../../../operations/exchange/pull';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate, mergeInto } from '../../../operations/update/update';
import { Repository } from '../../../repository/repository';
import { transact } from '../../../repository/transactions/transaction';
import { defineCommand, flag, list, refuseTogether, text, type Values } from '../../framework/command';
import { editOption } from '../../framework/commit-options';
import { extensionSetting } from '../settings';
import { applyChangeset, commitMended } from './apply';
import { formatSeries, JOURNAL, parseSeries, SERIES } from './journal';
import { isPresent } from './records';
import { browse, type Choice, openSource, type Source } from './source';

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

async function pullIfMissing(repo: Repository, { peer }: Source, node: NodeId): Promise<void> {
  if (peer && repo.findRev(node) === undefined)
    await pull(repo, peer, { heads: [node], remoteBookmarks: new Map(), bookmarksMode: 'ignore' });
}

/** Copies the first of `revs`. The rest are saved meanwhile, for `--continue`. */
async function transplantNext(
  repo: Repository,
  source: Source,
  { revs, merges }: Choice,
  options: Options,
): Promise<void> {
  const { ui, hg } = repo;
  const { view } = source;
  const original = view.context(revs[0]!);
  const { rev, node, parents, shortName } = original;
  if (merges.has(rev)) await pullIfMissing(repo, source, node);
  const base = parents.length > 1 && options.parent ? querySingle(view, options.parent) : original.p1;
  if (!parents.some((parent) => parent.rev === base.rev))
    throw new HgError('ABORT', `${base.shortName} is not a parent of ${shortName}`);
  if (parents.length > 1 && !options.parent && !merges.has(rev))
    return ui.note(`skipping merge changeset ${rev}:${shortName}\n`);

  const nodesOf = (list: Rev[]) => list.map((one) => view.node(one));
  const rest = revs.slice(1);
  const restMerges = rest.filter((one) => merges.has(one));
  if (rest.length) hg.write(SERIES, formatSeries({ nodes: nodesOf(rest), merges: nodesOf(restMerges) }));
  try {
    await applyChangeset(repo, original, base, merges.has(rev), options);
  } finally {
    // Only a patch that failed leaves a journal.
    if (!hg.has(JOURNAL)) hg.remove(SERIES);
  }
}

async function transplantAll(
  repo: Repository,
  source: Source,
  { revs, merges }: Choice,
  options: Options,
): Promise<void> {
  /** A child of the working directory's parent needs no copy. This is the newest such, not yet checked out. */
  let ahead: NodeId | undefined;
  const catchUp = async () => {
    if (!ahead) return;
    await pullIfMissing(repo, source, ahead);
    await mergeInto(repo, repo.findRev(ahead)!, {});
    ahead = undefined;
  };
  const mayKeepOriginals = !options.filter && !options.log;
  for (const [index, original] of revs.map((rev) => source.view.context(rev)).entries()) {
    const { p1 } = repo.context(WORKING_REV);
    if (isPresent(p1, original))
      repo.ui.warn(`skipping already applied revision ${original.rev}:${original.shortName}\n`);
    else if (mayKeepOriginals && original.p1.node === (ahead ?? p1.node)) ahead = original.node;
    else {
      await catchUp();
      await transplantNext(repo, source, { revs: revs.slice(index), merges }, options);
    }
  }
  await catchUp();
}

function checkOptions(specs: ByteString[], options: Options): void {
  const { all, branch, merge, source } = options;
  const action = (['continue', 'stop'] as const).find((name) => options[name]);
  if (action) refuseTogether(options, action, ['branch', 'all', 'merge']);
  if (!action && !source && !specs.length && !merge.length && !branch.length)
    throw new HgError('ABORT', 'no source URL, branch revision, or revision list provided');
  if (all && !branch.length) throw new HgError('ABORT', '--all requires a branch revision');
  if (all && specs.length) throw new HgError('ABORT', '--all is incompatible with a revision list');
}

async function stop(repo: Repository): Promise<void> {
  const { ui, hg } = repo;
  if (!hg.has(JOURNAL)) throw new HgError('STATE', 'no interrupted transplant found');
  const { p1 } = repo.context(WORKING_REV);
  await cleanUpdate(repo, p1.rev);
  for (const file of [JOURNAL, SERIES]) hg.remove(file);
  ui.status(`stopped the interrupted transplant\nworking directory is now at ${p1.shortName}\n`);
}

/** Commits the mended changeset, and returns those that were to follow it. */
async function resume(repo: Repository, { view }: Source, options: Options): Promise<Choice> {
  const series = parseSeries(repo.hg.readString(SERIES));
  const merges = new Set(queryRevs(view, series.merges));
  const revs = [...queryRevs(view, series.nodes)];
  await commitMended(repo, options);
  return { revs, merges };
}

async function chooseRevs(
  repo: Repository,
  { view, offered }: Source,
  specs: ByteString[],
  options: Options,
): Promise<Choice> {
  const merges = new Set(queryRevs(view, options.merge));
  if (specs.length || (merges.size && !options.all)) return { revs: [...queryRevs(view, specs)], merges };
  const pruned = new Set(queryRevs(view, options.prune));
  const { p1 } = repo.context(WORKING_REV);
  const revs = offered.filter((rev) => !pruned.has(rev) && !isPresent(p1, view.context(rev)));
  return options.all ? { revs, merges } : browse(view, revs);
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
    if (options.stop) return stop(repo);
    if (options.continue && !hg.has(JOURNAL)) throw new HgError('STATE', 'no transplant to continue');
    if (repo.length && !repo.parents(WORKING_REV).length) throw new HgError('ABORT', 'no revision checked out');
    if (!options.continue) {
      requireNoOperation(repo);
      requireClean(repo);
    }
    const source = await openSource(repo, options.source, options.branch);
    const { revs, merges } = options.continue
      ? await resume(repo, source, options)
      : await chooseRevs(repo, source, args, options);
    hg.remove(SERIES);
    const ordered = [...new Set([...revs, ...merges])].sort(ascending);
    // A failed patch must not roll back the copies before it, so its error is thrown after the transaction.
    const failure = await transact(repo, 'transplant', () =>
      transplantAll(repo, source, { revs: ordered, merges }, options).catch((error: unknown) => {
        if (error instanceof HgError && hg.has(JOURNAL)) return error;
        throw error;
      }),
    );
    if (failure) throw failure;
  },
});
