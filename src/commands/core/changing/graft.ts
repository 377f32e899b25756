import { formatRawDate, localDate } from '../../../foundation/base/date-format';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { queryRevs, querySingle } from '../../../languages/revset/query';
import { commitWorkingDirectory } from '../../../operations/commit/commit';
import { MergeState, requireResolved } from '../../../repository/workdir/merge-state';
import { useMergeTool } from '../../../operations/merge/tool-choice';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate, graftChangesOf } from '../../../operations/update/update';
import type { Context } from '../../../repository/changesets/context';
import { ancestryTest, commonAncestor, onlyIn } from '../../../repository/graph/graph';
import { namespaces } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { requireUser } from '../../../repository/workdir/identity';
import { atMostOne, defineCommand, flag, list, refuseTogether, text } from '../../framework/command';
import { authorOptions, dateFrom, dryRunOption, editOption, toolOption } from '../../framework/commit-options';
import { abortGraft, type GraftState, readGraftState, writeGraftState } from './graft-state';

const idOf = ({ rev, shortName }: Context) => `${rev}:${shortName}`;

/** Leaves out ancestors, and changesets of which the working directory's history has a copy or the original. */
function withoutPresent(repo: Repository, given: Rev[]): Rev[] {
  const { ui } = repo;
  const here = repo.context(WORKING_REV).p1.rev;
  const isAncestor = ancestryTest(repo, [here]);
  for (const rev of given.filter(isAncestor)) ui.warn(`skipping ancestor revision ${idOf(repo.context(rev))}\n`);
  const revs = new Set(given.filter((rev) => !isAncestor(rev)));
  const byNode = new Map(
    [...revs]
      .map((rev) => repo.context(rev))
      .flatMap((context) =>
        [context.node, context.extra.get('source') ?? context.node].map((node) => [node, context] as const),
      ),
  );
  for (const present of revs.size
    ? onlyIn(repo, [here], [[...revs].reduce((left, right) => commonAncestor(repo, left, right))]).map((rev) =>
        repo.context(rev),
      )
    : []) {
    const source = present.extra.get('source') ?? '';
    const [original, copy] = [byNode.get(source), byNode.get(present.node)];
    if (original && revs.delete(original.rev)) {
      const origin = repo.findRev(source);
      const shared = `${idOf(present)} also has ${origin === undefined ? `unknown origin ${source.slice(0, 12)}` : `origin ${idOf(repo.context(origin))}`}`;
      ui.warn(
        origin === original.rev
          ? `skipping revision ${idOf(original)} (already grafted to ${idOf(present)})\n`
          : `skipping already grafted revision ${idOf(original)} (${shared})\n`,
      );
    } else if (!original && copy && revs.delete(copy.rev))
      ui.warn(`skipping already grafted revision ${idOf(copy)} (was grafted from ${idOf(present)})\n`);
  }
  return [...revs];
}

function describe(context: Context): ByteString {
  const names = ['bookmarks', 'tags'].flatMap((kind) => namespaces.get(kind)!.namesAt(context.repo, context.rev));
  return `${idOf(context)} "${context.description.split('\n')[0]}"${names.length ? ` (${names.join(' ')})` : ''}`;
}

/** With `isResuming` the first changeset is merged already. Returns the exit code. */
export async function graftAll(
  repo: Repository,
  state: GraftState,
  isResuming: boolean,
  { edit, dryRun }: { edit?: boolean; dryRun?: boolean } = {},
): Promise<number> {
  const { ui } = repo;
  const made = [...(state.newnodes ?? [])];
  for (const [index, node] of state.nodes.entries()) {
    const source = querySingle(repo, node);
    ui.status(`grafting ${describe(source)}\n`);
    if (dryRun) continue;
    if (isResuming && !index) requireResolved(MergeState.read(repo));
    if (index || !isResuming) {
      const base = state.base ? querySingle(repo, state.base) : source.p1;
      if ((await graftChangesOf(repo, source.rev, base.rev, ['local', 'graft', 'parent of graft'])).unresolved) {
        writeGraftState(repo, { ...state, nodes: state.nodes.slice(index), newnodes: made });
        ui.error("abort: unresolved conflicts, can't continue\n(use 'hg resolve' and 'hg graft --continue')\n");
        return 1;
      }
    }
    if (state.no_commit) continue;
    const original = source.extra.get('source');
    const rev = await commitWorkingDirectory(repo, {
      message: source.description + (state.log ? `\n(grafted from ${node})` : ''),
      edit: edit ? 'graft' : undefined,
      user: state.user || source.user,
      date: dateFrom(ui, state.date) ?? source.date,
      extra: new Map(
        original
          ? [
              ['source', original],
              ['intermediate-source', node],
            ]
          : [['source', node]],
      ),
    });
    if (rev === undefined) ui.warn(`note: graft of ${idOf(source)} created no changes to commit\n`);
    else made.push(repo.node(rev));
  }
  if (!dryRun) repo.hg.remove('graftstate');
  return 0;
}

export default defineCommand({
  usage: '[OPTION]... [-r REV]... REV...',
  summary: 'copy changesets from another line of history onto this one',
  help: `Merges each changeset's changes into the working directory, and commits them with its user, date and
    description. After a conflict, resolve the files and use --continue.`,
  changes: true,
  options: {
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
  },
  async run({ ui, repo, args, options }) {
    if (args.length && options.rev.length)
      ui.warn('warning: inconsistent use of --rev might give unexpected revision ordering!\n');
    const specs = [...args, ...options.rev];
    atMostOne(options, 'date', 'currentdate');
    atMostOne(options, 'user', 'currentuser');
    const control = atMostOne(options, 'abort', 'stop', 'continue');
    refuseTogether(options, 'noCommit', ['edit', 'currentuser', 'currentdate', 'log']);
    if (control && control !== 'continue')
      refuseTogether({ ...options, rev: specs }, control, [
        'edit',
        'log',
        'user',
        'date',
        'currentdate',
        'currentuser',
        'rev',
      ]);
    if (control === 'abort') return abortGraft(repo);
    if (control === 'stop') {
      if (!repo.hg.has('graftstate')) throw new HgError('STATE', 'no interrupted graft found');
      const { p1 } = repo.context(WORKING_REV);
      await cleanUpdate(repo, p1.rev);
      return ui.status(`stopped the interrupted graft\nworking directory is now at ${p1.shortName}\n`);
    }
    const user = options.currentuser ? await requireUser(ui) : options.user;
    const date = options.currentdate ? formatRawDate(localDate(ui.host.now())) : options.date;
    const given = {
      user,
      date,
      log: options.log,
      no_commit: options.noCommit,
      force: options.force,
      base: options.base,
    };
    useMergeTool(ui, options.tool);
    if (control) {
      if (specs.length) throw new HgError('INPUT', "can't specify --continue and revisions");
      return graftAll(repo, { ...given, ...readGraftState(repo) }, true, options);
    }
    if (!specs.length) throw new HgError('INPUT', 'no revisions specified');
    requireNoOperation(repo);
    requireClean(repo);
    const asked = [...queryRevs(repo, specs)];
    const merges = options.base ? [] : asked.filter((rev) => repo.parents(rev).length > 1);
    for (const rev of merges) ui.warn(`skipping ungraftable merge revision ${rev}\n`);
    if (options.base && asked.length > 1) throw new HgError('INPUT', 'only one revision allowed with --base ');
    const plain = asked.filter((rev) => !merges.includes(rev));
    const revs = options.force || options.base ? plain : withoutPresent(repo, plain);
    return revs.length ? graftAll(repo, { ...given, nodes: revs.map((rev) => repo.node(rev)) }, false, options) : 255;
  },
});
