import { ConfigError, HgError } from '../../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { confirm } from '../../../foundation/ui/prompt';
import { queryRevs } from '../../../languages/revset/query';
import { discover, outgoingRevs } from '../../../operations/exchange/discovery';
import { headsToSend, pushPlaces } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { requireRewritable } from '../../../operations/rewrite/checks';
import { saveBackup } from '../../../operations/rewrite/strip';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { between, lowest, rootsOf } from '../../../repository/graph/graph';
import { tagsAt } from '../../../repository/names/tags';
import { isEvolutionEnabled } from '../../../repository/obsolescence/obsolescence';
import { Repository } from '../../../repository/repository';
import { defineCommand, flag, list, text } from '../../framework/command';
import { templateOption } from '../../framework/common-options';
import { extensionSetting } from '../settings';
import { abortHistedit, continueHistedit, runHistedit } from './histedit';
import { askForPlan } from './plan';
import { readHisteditState, saveHisteditState } from './state';

const USUAL_START = 'last(reverse(only(.) and not public() and not ::merge()))';

async function firstOutgoing(repo: Repository, names: ByteString[], isForced: boolean | undefined): Promise<Rev> {
  const { ui } = repo;
  const place = pushPlaces(ui, names)[0]!;
  const { location } = place;
  ui.status(`comparing with ${hidePassword(location)}\n`);
  const { common } = await discover(repo, await openPeer(ui, location, repo), isForced);
  const [root, other] = rootsOf(
    repo,
    outgoingRevs(repo, common, await headsToSend(repo, place, { rev: [], branch: [] })).revs,
  );
  if (root === undefined) throw new HgError('STATE', 'no outgoing ancestors');
  if (other !== undefined)
    throw new HgError('STATE', 'there are ambiguous outgoing revisions', "see 'hg help histedit' for more detail");
  return root;
}

function firstNamed(repo: Repository, specs: ByteString[]): Rev {
  const usualSpec = extensionSetting(repo.ui.config, 'histedit.defaultrev') ?? USUAL_START;
  if (!usualSpec && !specs.length) throw new ConfigError("config option histedit.defaultrev can't be empty");
  const usual = specs.length ? undefined : lowest(queryRevs(repo, [usualSpec]));
  if (specs.length > 1 || usual === Infinity)
    throw new HgError('INPUT', 'histedit requires exactly one ancestor revision');
  const [root, other] = usual === undefined ? rootsOf(repo, queryRevs(repo, specs)) : [usual];
  if (root === undefined || other !== undefined)
    throw new HgError('INPUT', 'The specified revisions must have exactly one common root');
  return root;
}

async function start(
  repo: Repository,
  root: Rev,
  { keep, commands, template }: { keep?: boolean; commands?: ByteString; template?: ByteString },
): Promise<void> {
  const { ui } = repo;
  const [first, top] = [repo.context(root), repo.context(WORKING_REV).p1];
  const revs = between(repo, [root], [top.rev]);
  if (!revs.length) throw new HgError('INPUT', `${first.shortName} is not an ancestor of working directory`);
  if (!keep) requireRewritable(repo, revs, 'edit');
  if (revs.some((rev) => repo.parents(rev).length > 1))
    throw new HgError('STATE', 'cannot edit history that contains merges');
  const isTagged = revs.some((rev) => tagsAt(repo, rev).some((name) => name !== 'tip'));
  if (
    isTagged &&
    !(await confirm(
      ui,
      'warning: tags associated with the given changeset will be lost after histedit.\ndo you want to continue (yN)?',
      false,
    ))
  )
    throw new HgError('CANCELED', 'histedit cancelled\n');
  const steps = await askForPlan(
    repo,
    revs.map((rev) => ({ verb: 'pick', node: repo.node(rev) })),
    commands,
    true,
  );
  // With this, --abort can bring back what the user strips in the meantime.
  const backup = isEvolutionEnabled(ui.config)
    ? ''
    : repo.hg.join(await saveBackup(repo, revs, first.node, 'histedit', [first.p1.rev, ...revs]));
  await runHistedit(
    repo.unfiltered,
    { parent: first.p1.node, startedAt: top.node, keeps: !!keep, steps, replacements: [], backup },
    template,
  );
}

export default defineCommand({
  usage: '[OPTION]... ([ANCESTOR] | --outgoing [URL])',
  summary: 'reorder, join, change or drop changesets',
  help: `Opens a plan of the changesets from ANCESTOR to the working directory's parent, a line for each. Its verbs are
  pick, edit, mess, drop, base, fold and roll. Without an ancestor it takes those that are not public, back to the last merge.

  After a conflict or an edit, use --continue. With histedit.dropmissing, a deleted line drops its changeset.`,
  changes: true,
  options: {
    commands: text('', 'FILE', 'read the plan from a file, or - for standard input'),
    continue: flag('c', 'go on after a conflict or an edit'),
    editPlan: flag('', 'change the rest of the plan'),
    keep: flag('k', 'keep the originals'),
    abort: flag('', 'stop, and undo all steps'),
    outgoing: flag('o', 'take the changesets that a push would send'),
    force: flag('f', 'with --outgoing, allow an unrelated repository'),
    rev: list('r', 'REV', 'the first changeset to edit'),
    ...templateOption,
  },
  async run({ repo, args, options }) {
    const refuse = (message: string) => new HgError('INPUT', message);
    const choosesRevs = options.outgoing || options.rev.length > 0 || args.length > 0;
    const control = options.continue ? 'continue' : options.abort ? 'abort' : undefined;
    if (options.force && !options.outgoing) throw refuse('--force only allowed with --outgoing');
    if (control && (choosesRevs || options.commands || options.editPlan || (options.abort && options.continue)))
      throw refuse(`no arguments allowed with --${control}`);
    if (control) return control === 'abort' ? abortHistedit(repo) : continueHistedit(repo, options.template);
    if (options.editPlan) {
      if (choosesRevs) throw refuse('only --commands argument allowed with --edit-plan');
      const state = readHisteditState(repo);
      return saveHisteditState(repo, {
        ...state,
        steps: await askForPlan(repo.unfiltered, state.steps, options.commands, false),
      });
    }
    requireNoOperation(repo);
    requireClean(repo);
    if (options.outgoing && options.rev.length) throw refuse('no revisions allowed with --outgoing');
    if (options.outgoing && args.length > 1) throw refuse('only one repo argument allowed with --outgoing');
    return start(
      repo,
      options.outgoing ? await firstOutgoing(repo, args, options.force) : firstNamed(repo, [...options.rev, ...args]),
      options,
    );
  },
});
