import { ascending } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type NodeId, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { queryRevs } from '../../../languages/revset/query';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate } from '../../../operations/update/update';
import type { Repository } from '../../../repository/repository';
import { requireCommitted } from '../../../repository/require-committed';
import { type Command, defineCommand, flag, list, refuseTogether, text, type Values } from '../../framework/command';
import { editOption } from '../../framework/commit-options';
import { delegate } from '../../framework/delegate';
import { extensionSetting } from '../settings';
import { commitMended } from './apply';
import { JOURNAL, parseSeries, SERIES } from './journal';
import { isPresentInAnyForm } from './records';
import { transplantSeries } from './series';
import { browse, type Choice, lookUp, openSource, type Source } from './source';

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
  hg.remove(JOURNAL);
  ui.status(`stopped the interrupted transplant\nworking directory is now at ${p1.shortName}\n`);
}

/** Commits the mended changeset, and returns those that were to follow it. */
async function resume(repo: Repository, { view }: Source, options: Options): Promise<Choice> {
  const series = parseSeries(repo.hg.readString(SERIES));
  await commitMended(repo, options);
  const revOf = (node: NodeId) => {
    const rev = view.findRev(node);
    if (rev === undefined) throw new HgError('CORRUPT', `00changelog@${node}: no node`);
    return rev;
  };
  const revs = series.nodes.map(revOf);
  repo.hg.remove(SERIES);
  return { revs, merges: new Set(series.merges.map(revOf)) };
}

async function chooseRevs(
  repo: Repository,
  { view, offered }: Source,
  specs: ByteString[],
  options: Options,
): Promise<Choice> {
  const pruned = new Set(queryRevs(view, options.prune));
  const merges = new Set(options.merge.map((name) => lookUp(view, name)));
  if (specs.length || (merges.size && !options.all)) return { revs: [...queryRevs(view, specs)], merges };
  const { p1 } = repo.context(WORKING_REV);
  const isWanted = (rev: Rev) =>
    !pruned.has(rev) && view.parents(rev).length < 2 && !isPresentInAnyForm(repo, p1.node, view.context(rev));
  const revs = offered.filter(isWanted);
  return options.all ? { revs, merges } : browse(view, revs);
}

const transplant = defineCommand({
  usage: '[-s REPO] [-b BRANCH [-a]] [-p REV] [-m REV] [REV]...',
  summary: 'copy changesets onto the working directory as patches',
  help: 'Without revisions or --all, asks about each one that is offered. Within one repository, graft does this better.',
  changes: true,
  options: OPTIONS,
  async run({ ui, repo, args, options: given }) {
    const { hg } = repo;
    const options = {
      ...given,
      log: given.log || !!extensionSetting(ui.config, 'transplant.log'),
      filter: given.filter || extensionSetting(ui.config, 'transplant.filter'),
    };
    checkOptions(args, options);
    if (options.stop && !options.continue) return stop(repo);
    if (options.continue && !hg.has(JOURNAL)) throw new HgError('STATE', 'no transplant to continue');
    if (repo.length && !repo.parents(WORKING_REV).length) throw new HgError('ABORT', 'no revision checked out');
    if (!options.continue) {
      requireNoOperation(repo);
      requireClean(repo);
    }
    const source = await openSource(repo, options.source, options.branch, args);
    const { revs, merges } = options.continue
      ? await resume(repo, source, options)
      : await chooseRevs(repo, source, args, options);
    const ordered = [...new Set([...revs, ...(options.continue ? [] : merges)])].sort(ascending);
    requireCommitted(ordered);
    await transplantSeries(repo, source, { revs: ordered, merges }, options);
  },
});

export default transplant;

/** What `hg continue` does. */
export async function continueTransplant(repo: Repository): Promise<void> {
  await delegate(repo, 'transplant', transplant as Command, [], { continue: true });
}
