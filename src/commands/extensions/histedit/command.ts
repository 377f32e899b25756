import { ConfigError, HgError, ParseError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { confirm } from '../../../foundation/ui/prompt';
import { queryRevs } from '../../../languages/revset/query';
import { type Formatter, openFormatter } from '../../../languages/template/formatter';
import { discover, outgoingRevs } from '../../../operations/exchange/discovery';
import { headsToSend, pushPlaces } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { checkBackupSetting, requireRewritable } from '../../../operations/rewrite/checks';
import { saveBackup } from '../../../operations/rewrite/strip';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { rehearseUpdate } from '../../../operations/update/update';
import { addOnsOf } from '../../../repository/add-ons';
import { ancestors, ancestryTest, between, descendants, lowest, rootsOf } from '../../../repository/graph/graph';
import { topologicalHeads } from '../../../repository/graph/topology';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import { tagsAt } from '../../../repository/names/tags';
import { isEvolutionEnabled } from '../../../repository/obsolescence/obsolescence';
import { Repository } from '../../../repository/repository';
import { workingParentRevs } from '../../../repository/working-parents';
import { defineCommand, flag, list, text, type Values } from '../../framework/command';
import { templateOption } from '../../framework/common-options';
import { extensionSetting } from '../settings';
import { abortHistedit, continueHistedit, runHistedit } from './histedit';
import { askForPlan } from './plan';
import { readHisteditState, saveHisteditState, type Step } from './state';

const OPTIONS = {
  commands: text('', 'FILE', 'read the plan from a file, or - for standard input'),
  continue: flag('c', 'go on after a conflict or an edit'),
  editPlan: flag('', 'change the rest of the plan'),
  keep: flag('k', 'keep the originals'),
  abort: flag('', 'stop, and undo all steps'),
  outgoing: flag('o', 'take the changesets that a push would send'),
  force: flag('f', 'with --outgoing, allow an unrelated repository'),
  rev: list('r', 'REV', 'the first changeset to edit'),
  ...templateOption,
};

type Options = Values<typeof OPTIONS>;

const refuse = (message: string) => new HgError('INPUT', message);

/**
 * The changesets that an edit takes by default: the working directory's parent and its ancestors, as far as they are
 * not public and neither a merge nor another line of history builds on them.
 */
function freelyEditable(repo: Repository): Rev[] {
  const [parent] = workingParentRevs(repo);
  const above = new Set(descendants(repo, [parent]));
  const otherHeads = topologicalHeads(repo).filter((head) => !above.has(head));
  const merges = [...above].filter((rev) => repo.isVisible(rev) && repo.parents(rev).length > 1);
  const isBuiltOn = ancestryTest(repo, [...otherHeads, ...merges]);
  const revs: Rev[] = [];
  for (const rev of ancestors(repo, [parent], 0)) {
    if (isBuiltOn(rev) || repo.parents(rev).length > 1 || phaseOf(repo, rev) === PUBLIC) break;
    revs.push(rev);
  }
  return revs;
}

async function firstOutgoing(repo: Repository, names: ByteString[], isForced: boolean | undefined): Promise<Rev> {
  const { ui } = repo;
  const place = pushPlaces(ui, names)[0]!;
  const { location } = place;
  ui.status(`comparing with ${hidePassword(location)}\n`);
  const { common } = await discover(repo, await openPeer(ui, location, repo), isForced);
  const heads = await headsToSend(repo, place, { rev: [], branch: [] });
  const [root, other] = rootsOf(repo, outgoingRevs(repo, common, heads).revs);
  if (root === undefined) throw new HgError('STATE', 'no outgoing ancestors');
  if (other !== undefined)
    throw new HgError('STATE', 'there are ambiguous outgoing revisions', "see 'hg help histedit' for more detail");
  return root;
}

function defaultRoot(repo: Repository): Rev {
  const spec = extensionSetting(repo.ui.config, 'histedit.defaultrev');
  if (spec === '') throw new ConfigError("config option histedit.defaultrev can't be empty");
  const root = lowest(spec === undefined ? freelyEditable(repo) : queryRevs(repo, [spec]));
  if (root === Infinity) throw refuse('histedit requires exactly one ancestor revision');
  return root;
}

const TAGS_QUESTION =
  'warning: tags associated with the given changeset will be lost after histedit.\ndo you want to continue (yN)? ';

async function askAboutTags(repo: Repository, revs: Rev[]): Promise<void> {
  const isTagged = revs.some((rev) => tagsAt(repo, rev).some((name) => name !== 'tip'));
  if (isTagged && !(await confirm(repo.ui, TAGS_QUESTION, false)))
    throw new HgError('CANCELED', 'histedit cancelled\n');
}

function soleRoot(repo: Repository, revs: Rev[]): Rev {
  if (revs.includes(WORKING_REV)) throw new ParseError('invalid argument for revspec');
  const [root, other] = rootsOf(repo, revs);
  if (root === undefined || other !== undefined)
    throw refuse('The specified revisions must have exactly one common root');
  return root;
}

/** Empty with `--outgoing`. */
function namedRevs(repo: Repository, args: ByteString[], { outgoing, rev }: Options): Rev[] {
  if (outgoing && rev.length) throw refuse('no revisions allowed with --outgoing');
  if (outgoing && args.length > 1) throw refuse('only one repo argument allowed with --outgoing');
  if (outgoing) return [];
  // Later hooks see the arguments among the values of --rev, as in hg.
  rev.push(...args);
  if (rev.length > 1) throw refuse('histedit requires exactly one ancestor revision');
  return rev.length ? [...queryRevs(repo, rev)] : [defaultRoot(repo)];
}

async function editRemainingPlan(repo: Repository, file: ByteString | undefined): Promise<void> {
  const state = readHisteditState(repo);
  const steps = await askForPlan(repo.unfiltered, state.steps, file);
  saveHisteditState(repo, { ...state, steps });
}

function checkOptions(args: ByteString[], options: Options): void {
  const choosesRevs = options.outgoing || options.rev.length > 0 || args.length > 0;
  const [action, otherAction] = (['continue', 'abort'] as const).filter((name) => options[name]);
  if (options.force && !options.outgoing) throw refuse('--force only allowed with --outgoing');
  if (action && (choosesRevs || options.commands || options.editPlan || otherAction))
    throw refuse(`no arguments allowed with --${action}`);
  if (options.editPlan && choosesRevs) throw refuse('only --commands argument allowed with --edit-plan');
}

/** The edit may pass through any of these changesets, and must not stop halfway for an untracked file. */
function refuseUntrackedInTheWay(repo: Repository, revs: Rev[]): void {
  for (const rev of revs) {
    try {
      rehearseUpdate(repo, rev);
    } catch (error) {
      if (!(error instanceof HgError)) throw error;
      const name = repo.context(rev).shortName;
      throw new HgError('STATE', `untracked files in working directory conflict with files in ${name}`);
    }
  }
}

async function start(repo: Repository, root: Rev, { keep, commands }: Options, formatter: Formatter): Promise<void> {
  const { ui } = repo;
  const first = repo.context(root);
  const top = repo.context(WORKING_REV).p1;
  const revs = between(repo, [root], [top.rev]);
  if (!revs.length) throw new HgError('INPUT', `${first.shortName} is not an ancestor of working directory`);
  if (!keep) requireRewritable(repo, revs, 'edit');
  if (!keep && revs.some((rev) => repo.parents(rev).length > 1))
    throw new HgError('STATE', 'cannot edit history that contains merges');
  const passed = [first.p1.rev, ...revs];
  refuseUntrackedInTheWay(repo, passed);
  const picks = revs.map((rev): Step => ({ verb: 'pick', node: repo.node(rev) }));
  const steps = await askForPlan(repo, picks, commands);
  const saved =
    first.p1.rev === NULL_REV ? [...ancestors(repo, [top.rev], 0)].reverse() : between(repo, [first.p1.rev], [top.rev]);
  // With this, --abort can bring back what the user strips in the meantime.
  const backup = isEvolutionEnabled(ui.config)
    ? ''
    : await saveBackup(repo, saved, first.node, 'histedit', [...new Set([first.p1.rev, ...saved])]);
  await runHistedit(
    repo.unfiltered,
    { parent: first.p1.node, startedAt: top.node, keeps: !!keep, steps, replacements: [], backup },
    formatter,
  );
}

export default defineCommand({
  usage: '[OPTION]... ([ANCESTOR] | --outgoing [URL])',
  summary: 'reorder, join, change or drop changesets',
  help: `Opens a plan of the changesets from ANCESTOR to the working directory's parent, a line for each. Its verbs are
  pick, edit, mess, drop, base, fold and roll. Without an ancestor it takes those that are not public, back to the last merge.

  After a conflict or an edit, use --continue. With histedit.dropmissing, a deleted line drops its changeset.`,
  changes: true,
  options: OPTIONS,
  async run({ ui, repo, args, options }) {
    const formatter = await openFormatter(ui, undefined, 'histedit', options.template);
    if (addOnsOf(repo).some((addOn) => addOn.hasAppliedPatches?.()))
      throw new HgError('STATE', 'source has mq patches applied');
    checkBackupSetting(repo);
    checkOptions(args, options);
    if (options.continue) return continueHistedit(repo, formatter);
    if (options.abort) return abortHistedit(repo);
    if (options.editPlan) return editRemainingPlan(repo, options.commands);
    const revs = namedRevs(repo, args, options);
    await askAboutTags(repo, revs);
    requireNoOperation(repo);
    requireClean(repo);
    const root = options.outgoing ? await firstOutgoing(repo, args, options.force) : soleRoot(repo, revs);
    return start(repo, root, options, formatter);
  },
});
