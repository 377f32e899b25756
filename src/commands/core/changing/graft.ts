import { formatRawDate, localDate } from '../../../foundation/base/date-format';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { queryRevs, querySingle } from '../../../languages/revset/query';
import { commitWorkingDirectory } from '../../../operations/commit/commit';
import { useMergeTool } from '../../../operations/merge/tool-choice';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate, graftChangesOf } from '../../../operations/update/update';
import type { Context } from '../../../repository/changesets/context';
import { namespaces } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { requireCommitted } from '../../../repository/require-committed';
import { requireUser } from '../../../repository/workdir/identity';
import { MergeState, requireResolved } from '../../../repository/workdir/merge-state';
import { atMostOne, defineCommand, flag, list, refuseTogether, text, type Values } from '../../framework/command';
import { authorOptions, dateFrom, dryRunOption, editOption, toolOption } from '../../framework/commit-options';
import { idOf, originalOf, withoutPresent } from './graft-duplicates';
import { abortGraft, type GraftState, readGraftState, writeGraftState } from './graft-state';

const OPTIONS = {
  rev: list('r', 'REV', 'the changesets to copy'),
  base: text('', 'REV', "take the changes from here, not from the changeset's parent"),
  continue: flag('c', 'go on after a conflict'),
  stop: flag('', 'stop, and keep what is committed'),
  abort: flag('', 'stop, and remove what is committed'),
  ...editOption,
  log: flag('', 'name the original in the description'),
  noCommit: flag('', 'leave the changes uncommitted'),
  force: flag('f', 'copy even what is here already'),
  currentdate: flag('D', "record today's date"),
  currentuser: flag('U', 'record yourself as the user'),
  ...authorOptions,
  ...toolOption,
  ...dryRunOption,
};

type Options = Values<typeof OPTIONS>;

const NOTHING_TO_GRAFT = 255;

function describe(context: Context): ByteString {
  const names = ['tags', 'bookmarks'].flatMap((kind) => namespaces.get(kind)!.namesAt(context.repo, context.rev));
  return `${idOf(context)} "${context.description.split('\n')[0]}"${names.length ? ` (${names.join(' ')})` : ''}`;
}

/** Returns whether the merge had no conflicts. */
async function mergeChanges(source: Context, state: GraftState): Promise<boolean> {
  const { repo } = source;
  const base = state.base ? querySingle(repo, state.base) : source.p1;
  const { unresolved } = await graftChangesOf(repo, source.rev, base.rev, ['local', 'graft', 'parent of graft']);
  return !unresolved;
}

/** A graft of a graft keeps naming the first original. */
function provenance(source: Context): Map<ByteString, ByteString> {
  const original = originalOf(source);
  const extra = new Map([['source', original || source.node]]);
  if (original) extra.set('intermediate-source', source.node);
  return extra;
}

function commitGraft(source: Context, state: GraftState, edits: boolean | undefined): Promise<Rev | undefined> {
  const { repo } = source;
  const message = source.description + (state.log ? `\n(grafted from ${source.node})` : '');
  return commitWorkingDirectory(repo, {
    message,
    edit: edits || !message ? 'graft' : undefined,
    user: state.user || source.user,
    date: dateFrom(repo.ui, state.date) ?? source.date,
    extra: provenance(source),
  });
}

/** With `--continue`, the first changeset is merged already. Returns the exit code. */
async function graftAll(repo: Repository, state: GraftState, options: Options): Promise<number> {
  const { ui } = repo;
  const made = [...(state.newnodes ?? [])];
  const sources = state.nodes.map((node) => querySingle(repo, node));
  // The tip is named as it was at the start.
  const titles = sources.map(describe);
  for (const [index, source] of sources.entries()) {
    ui.status(`grafting ${titles[index]}\n`);
    if (options.dryRun) continue;
    if (options.continue && index === 0) requireResolved(MergeState.read(repo));
    else if (!(await mergeChanges(source, state))) {
      writeGraftState(repo, { ...state, nodes: state.nodes.slice(index), newnodes: made });
      ui.error("abort: unresolved conflicts, can't continue\n(use 'hg resolve' and 'hg graft --continue')\n");
      return 1;
    }
    if (state.no_commit) continue;
    const rev = await commitGraft(source, state, options.edit);
    if (rev === undefined) ui.warn(`note: graft of ${idOf(source)} created no changes to commit\n`);
    else made.push(repo.node(rev));
  }
  if (!options.dryRun) repo.hg.remove('graftstate');
  return 0;
}

function checkOptions(ui: Ui, options: Options): void {
  atMostOne(options, 'date', 'currentdate');
  atMostOne(options, 'user', 'currentuser');
  // The setting does not apply to grafts, but `hg` refuses a wrong value.
  if (!options.date && !options.currentdate) ui.config.value('rewrite.update-timestamp');
  const control = atMostOne(options, 'abort', 'stop', 'continue');
  refuseTogether(options, 'noCommit', ['edit', 'currentuser', 'currentdate', 'log']);
  if (control !== 'abort' && control !== 'stop') return;
  // The current user and date count as given ones.
  const given = { ...options, user: options.user || options.currentuser, date: options.date || options.currentdate };
  refuseTogether(given, control, ['edit', 'log', 'user', 'date', 'rev']);
}

async function stopGraft(repo: Repository): Promise<void> {
  if (!repo.hg.has('graftstate')) throw new HgError('STATE', 'no interrupted graft found');
  const { p1 } = repo.context(WORKING_REV);
  await cleanUpdate(repo, p1.rev);
  repo.ui.status(`stopped the interrupted graft\nworking directory is now at ${p1.shortName}\n`);
}

/** The options that the state file keeps for `--continue`. */
async function lastingOptions(ui: Ui, options: Options): Promise<Omit<GraftState, 'nodes'>> {
  return {
    user: options.currentuser ? await requireUser(ui) : options.user,
    date: options.currentdate ? formatRawDate(localDate(ui.host.now())) : options.date,
    log: options.log,
    no_commit: options.noCommit,
    base: options.base,
  };
}

function checkBase(repo: Repository, base: ByteString | undefined, sourceCount: number): void {
  if (!base) return;
  querySingle(repo, base);
  if (sourceCount > 1) throw new HgError('INPUT', 'only one revision allowed with --base ');
}

function graftableRevs(repo: Repository, specs: ByteString[], { base, force }: Options): Rev[] {
  const asked = [...queryRevs(repo, specs)];
  checkBase(repo, base, asked.length);
  requireCommitted(asked);
  if (base) return asked;
  const isMerge = (rev: Rev) => repo.parents(rev).length > 1;
  for (const rev of asked.filter(isMerge)) repo.ui.warn(`skipping ungraftable merge revision ${rev}\n`);
  const revs = asked.filter((rev) => !isMerge(rev));
  return force ? revs : withoutPresent(repo, revs);
}

export default defineCommand({
  usage: '[OPTION]... [-r REV]... REV...',
  summary: 'copy changesets from another line of history onto this one',
  help: `Merges each changeset's changes into the working directory, and commits them with its user, date and
    description. After a conflict, resolve the files and use --continue.`,
  changes: true,
  options: OPTIONS,
  async run({ ui, repo, args, options }) {
    if (args.length && options.rev.length)
      ui.warn('warning: inconsistent use of --rev might give unexpected revision ordering!\n');
    const specs = [...args, ...options.rev];
    checkOptions(ui, options);
    if (options.abort) return abortGraft(repo);
    if (options.stop) return stopGraft(repo);
    const given = await lastingOptions(ui, options);
    useMergeTool(ui, options.tool);
    if (options.continue) {
      if (specs.length) throw new HgError('INPUT', "can't specify --continue and revisions");
      const state = { ...given, ...readGraftState(repo) };
      checkBase(repo, state.base, state.nodes.length);
      return graftAll(repo, state, options);
    }
    if (!specs.length) throw new HgError('INPUT', 'no revisions specified');
    requireNoOperation(repo);
    requireClean(repo);
    const nodes = graftableRevs(repo, specs, options).map((rev) => repo.node(rev));
    return nodes.length ? graftAll(repo, { ...given, nodes }, options) : NOTHING_TO_GRAFT;
  },
});
