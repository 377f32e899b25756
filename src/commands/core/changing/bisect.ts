import { HgError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate, showCounts } from '../../../operations/update/update';
import { type BisectStep, nextBisectStep } from '../../../repository/graph/bisect';
import { type BisectState, readBisectState, writeBisectState } from '../../../repository/graph/bisect-state';
import { commonAncestor } from '../../../repository/graph/graph';
import type { Repository } from '../../../repository/repository';
import { queryRevs } from '../../../languages/revset/query';
import { changing } from '../../../repository/transactions/locks';
import { defineCommand, flag, text } from '../../framework/command';
import { showChangesets } from '../../framework/display/changesets';
import { summarizeInOneLine } from '../../framework/display/one-line';

const describe = (repo: Repository, rev: Rev) => summarizeInOneLine(repo.context(rev), 'bisect');

function step(repo: Repository, state: BisectState): BisectStep {
  const lacking = (['good', 'bad'] as const).find((kind) => !state[kind].length);
  if (lacking) throw new HgError('STATE', `cannot bisect (no known ${lacking} revisions)`);
  return nextBisectStep(repo, state);
}

/** If the culprit is a merge with only one side tested, the search can go on from where the sides parted. */
function extension(repo: Repository, state: BisectState, { revs, seeksGood }: BisectStep): Rev | undefined {
  const parents = repo.parents(revs[0]!);
  const tested = parents.filter((parent) => state[seeksGood ? 'bad' : 'good'].includes(parent));
  return parents.length > 1 && tested.length === 1 ? commonAncestor(repo, parents[0]!, parents[1]!) : undefined;
}

async function showResult(repo: Repository, state: BisectState, result: BisectStep): Promise<void> {
  const { ui } = repo;
  const kind = result.seeksGood ? 'good' : 'bad';
  ui.write(
    result.revs.length > 1
      ? `Due to skipped revisions, the first ${kind} revision could be any of:\n`
      : `The first ${kind} revision is:\n`,
  );
  await showChangesets(repo, result.revs, {});
  const further = result.revs.length > 1 ? undefined : extension(repo, state, result);
  if (further === undefined) return;
  ui.write(
    `Not all ancestors of this changeset have been checked.\nUse bisect --extend to continue the bisection from\nthe common ancestor, ${repo.context(further).shortName}.\n`,
  );
}

function goTo(repo: Repository, rev: Rev, showsCounts: boolean): Promise<void> {
  return changing(repo, async () => {
    requireNoOperation(repo);
    requireClean(repo);
    const counts = await cleanUpdate(repo, rev);
    if (showsCounts) showCounts(repo, counts);
  });
}

/** The command's exit code marks each changeset: 0 good, 125 skipped, 127 an error, and any other bad. */
async function runCommand(
  repo: Repository,
  state: BisectState,
  command: ByteString,
  start: Rev,
  updates: boolean,
): Promise<void> {
  const { ui } = repo;
  if (!ui.host.runShell) throw new HgError('UNSUPPORTED', '--command needs a shell, which a browser does not have');
  for (let rev = start; ;) {
    if (updates) await goTo(repo, rev, false);
    writeBisectState(repo, { ...state, current: [rev] });
    ui.output.flush();
    const { exitCode } = ui.host.runShell({ command, cwd: ui.host.cwd, env: { HG_NODE: repo.node(rev) } });
    if (exitCode === 127 || exitCode < 0)
      throw new HgError('ABORT', exitCode < 0 ? `${command} killed` : `failed to execute ${command}`);
    const verdict = exitCode === 125 ? 'skip' : exitCode ? 'bad' : 'good';
    state[verdict].push(rev);
    writeBisectState(repo, { ...state, current: [rev] });
    ui.status(`changeset ${await describe(repo, rev)}: ${verdict}\n`);
    const next = step(repo, state);
    rev = next.revs[0]!;
    if (next.remaining) continue;
    writeBisectState(repo, { ...state, current: [rev] });
    if (updates) await goTo(repo, rev, false);
    return showResult(repo, state, next);
  }
}

export default defineCommand({
  usage: '[-gbsr] [-U] [-c CMD] [REV]',
  summary: 'find the changeset that brought a problem, by halving',
  help: `Mark one changeset as good and one as bad. bisect then updates to one in between for you to test and mark, until
    the first bad one is known.`,
  options: {
    reset: flag('r', 'forget all marks'),
    good: flag('g', 'mark as good'),
    bad: flag('b', 'mark as bad'),
    skip: flag('s', 'mark as impossible to test'),
    extend: flag('e', 'search the other side of a merge'),
    command: text('c', 'CMD', 'test with a shell command, which exits with 0 for good'),
    noupdate: flag('U', 'do not update to the next changeset'),
  },
  async run({ ui, repo, args, options }) {
    const [first, second] = (['bad', 'command', 'extend', 'good', 'reset', 'skip'] as const).filter(
      (name) => options[name],
    );
    if (second) throw new HgError('INPUT', `--${first} and --${second} are incompatible`);
    if (options.reset) return repo.hg.remove('bisect.state');
    const state = readBisectState(repo);
    const working = repo.context(WORKING_REV);
    const revs = args.length ? [...queryRevs(repo, args)] : [working.p1.rev];
    if (first === 'good' || first === 'bad' || first === 'skip') {
      state[first].push(...revs);
      writeBisectState(repo, state);
      if (!state.good.length || !state.bad.length) return;
    }
    if (options.command) {
      if (!options.noupdate && working.p2.rev !== NULL_REV)
        throw new HgError('STATE', 'current bisect revision is a merge');
      const start = args.length ? revs.at(-1) : options.noupdate ? state.current[0] : working.p1.rev;
      if (start === undefined)
        throw new HgError('STATE', 'current bisect revision is unknown - start a new bisect to fix');
      return runCommand(repo, state, options.command, start, !options.noupdate);
    }
    const next = step(repo, state);
    if (!next.remaining && !options.extend) return showResult(repo, state, next);
    const rev = options.extend ? (next.remaining ? undefined : extension(repo, state, next)) : next.revs[0];
    if (rev === undefined) throw new HgError('STATE', 'nothing to extend');
    const outlook = `(${next.remaining} changesets remaining, ~${Math.floor(Math.log2(next.remaining))} tests)`;
    ui.write(
      options.extend
        ? `Extending search to changeset ${await describe(repo, rev)}\n`
        : `Testing changeset ${await describe(repo, rev)} ${outlook}\n`,
    );
    writeBisectState(repo, { ...state, current: [rev] });
    if (!options.noupdate) await goTo(repo, rev, true);
  },
});
