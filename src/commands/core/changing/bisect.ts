import { HgError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { queryRevs } from '../../../languages/revset/query';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate, showCounts } from '../../../operations/update/update';
import { type BisectStep, nextBisectStep } from '../../../repository/graph/bisect';
import { bisectSet, type BisectState, readBisectState, writeBisectState } from '../../../repository/graph/bisect-state';
import { commonAncestor } from '../../../repository/graph/graph';
import { resolveSymbol } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { requireCommitted } from '../../../repository/require-committed';
import { changing } from '../../../repository/transactions/locks';
import { defineCommand, flag, text } from '../../framework/command';
import { showChangesets } from '../../framework/display/changesets';
import { summarizeInOneLine } from '../../framework/display/one-line';

const VERDICTS = ['good', 'bad', 'skip'] as const;
type Verdict = (typeof VERDICTS)[number];

/** `hg bisect good REV` is an older form of `hg bisect --good REV`. */
const OLD_STYLE_WORDS = ['good', 'bad', 'reset'] as const;

/** The exit codes of `--command` that mean neither good nor bad. */
const EXIT_SKIP = 125;
const EXIT_NOT_FOUND = 127;

const describe = (repo: Repository, rev: Rev) => summarizeInOneLine(repo.context(rev), 'bisect');

/** A changeset may have been rewritten since it was marked. */
function requireVisible(repo: Repository, revs: Rev[]): void {
  for (const rev of revs) resolveSymbol(repo, repo.node(rev));
}

function nextStep(repo: Repository, state: BisectState): BisectStep {
  const lacking = (['good', 'bad'] as const).find((kind) => !state[kind].length);
  if (lacking) throw new HgError('STATE', `cannot bisect (no known ${lacking} revisions)`);
  return nextBisectStep(repo, state);
}

/** If the culprit is a merge with only one side tested, the search can go on from where the sides parted. */
function extensionPoint(repo: Repository, state: BisectState, { revs, seeksGood }: BisectStep): Rev | undefined {
  const parents = repo.parents(revs[0]!);
  const tested = parents.filter((parent) => state[seeksGood ? 'bad' : 'good'].includes(parent));
  return parents.length > 1 && tested.length === 1 ? commonAncestor(repo, parents[0]!, parents[1]!) : undefined;
}

async function showResult(repo: Repository, state: BisectState, result: BisectStep): Promise<void> {
  const { ui } = repo;
  requireVisible(repo, result.revs);
  const kind = result.seeksGood ? 'good' : 'bad';
  ui.write(
    result.revs.length > 1
      ? `Due to skipped revisions, the first ${kind} revision could be any of:\n`
      : `The first ${kind} revision is:\n`,
  );
  await showChangesets(repo, result.revs, {});
  const further = result.revs.length > 1 ? undefined : extensionPoint(repo, state, result);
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

function verdictOf(command: ByteString, exitCode: number): Verdict {
  if (exitCode < 0) throw new HgError('ABORT', `${command} killed`);
  if (exitCode === EXIT_NOT_FOUND) throw new HgError('ABORT', `failed to execute ${command}`);
  if (exitCode === EXIT_SKIP) return 'skip';
  return exitCode ? 'bad' : 'good';
}

/** Once there are marks of both kinds, only the changesets between them count. */
function namedRevs(repo: Repository, { good, bad }: BisectState, specs: ByteString[]): Rev[] {
  const named = new Set(queryRevs(repo, specs));
  if (!good.length || !bad.length) return [...named];
  requireVisible(repo, [...good, ...bad]);
  return [...bisectSet(repo, 'range')].filter((rev) => named.has(rev));
}

/** The changeset that `--command` marks first. As in `hg`, a named one is not checked out for that. */
function firstToTest(repo: Repository, state: BisectState, named: Rev[] | undefined, updates: boolean): Rev {
  const { p1, p2 } = repo.context(WORKING_REV);
  if (updates && p2.rev !== NULL_REV) throw new HgError('STATE', 'current bisect revision is a merge');
  const current = updates ? p1.rev : state.current[0];
  if (current === undefined)
    throw new HgError('STATE', 'current bisect revision is unknown - start a new bisect to fix');
  if (named && !named.length) throw new HgError('INPUT', 'empty revision set');
  return named?.at(-1) ?? current;
}

/** Lets a shell command mark changesets until the search ends. */
async function searchWithCommand(
  repo: Repository,
  state: BisectState,
  command: ByteString,
  named: Rev[] | undefined,
  updates: boolean,
): Promise<void> {
  const { ui } = repo;
  if (!ui.host.runShell) throw new HgError('UNSUPPORTED', '--command needs a shell, which a browser does not have');
  const { cwd } = ui.host;
  const start = firstToTest(repo, state, named, updates);
  let rev = start;
  let step: BisectStep;
  try {
    do {
      writeBisectState(repo, { ...state, current: [rev] });
      ui.output.flush();
      const { exitCode } = ui.host.runShell({ command, cwd, env: { HG_NODE: repo.node(rev) } });
      const verdict = verdictOf(command, exitCode);
      state[verdict].push(rev);
      ui.status(`changeset ${await describe(repo, rev)}: ${verdict}\n`);
      step = nextStep(repo, state);
      rev = step.revs[0]!;
      if (updates) await goTo(repo, rev, false);
    } while (step.remaining);
  } finally {
    writeBisectState(repo, { ...state, current: [start] });
  }
  return showResult(repo, state, step);
}

function mark(repo: Repository, state: BisectState, verdict: Verdict, revs: Rev[]): void {
  requireCommitted(revs);
  state[verdict].push(...revs);
  writeBisectState(repo, state);
}

async function offerForTest(repo: Repository, state: BisectState, rev: Rev, updates: boolean): Promise<void> {
  writeBisectState(repo, { ...state, current: [rev] });
  if (updates) await goTo(repo, rev, true);
}

async function extendSearch(repo: Repository, state: BisectState, updates: boolean): Promise<void> {
  const step = nextStep(repo, state);
  const rev = step.remaining ? undefined : extensionPoint(repo, state, step);
  if (rev === undefined) throw new HgError('STATE', 'nothing to extend');
  repo.ui.write(`Extending search to changeset ${await describe(repo, rev)}\n`);
  return offerForTest(repo, state, rev, updates);
}

async function continueSearch(repo: Repository, state: BisectState, updates: boolean): Promise<void> {
  const step = nextStep(repo, state);
  if (!step.remaining) return showResult(repo, state, step);
  const rev = step.revs[0]!;
  const outlook = `${step.remaining} changesets remaining, ~${Math.floor(Math.log2(step.remaining))} tests`;
  repo.ui.write(`Testing changeset ${await describe(repo, rev)} (${outlook})\n`);
  return offerForTest(repo, state, rev, updates);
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
  argumentCount: [0, 2],
  async run({ ui, repo, args: given, options }) {
    const oldStyle = OLD_STYLE_WORDS.find((word) => word === given[0]);
    const args = oldStyle ? [given[1] ?? ''] : given;
    if (args.length > 1) throw new HgError('INPUT', 'incompatible arguments');
    if (oldStyle) {
      ui.warn("(use of 'hg bisect <cmd>' is deprecated)\n");
      options[oldStyle] = true;
    }
    const [first, second] = (['bad', 'command', 'extend', 'good', 'reset', 'skip'] as const).filter(
      (name) => options[name],
    );
    if (second) throw new HgError('INPUT', `--${first} and --${second} are incompatible`);
    if (options.reset) return repo.hg.remove('bisect.state');
    const state = readBisectState(repo);
    const named = args.length ? namedRevs(repo, state, args) : undefined;
    const updates = !options.noupdate;
    if (options.command) return searchWithCommand(repo, state, options.command, named, updates);
    if (options.extend) return extendSearch(repo, state, updates);
    const verdict = VERDICTS.find((name) => options[name]);
    if (verdict) {
      mark(repo, state, verdict, named ?? [repo.context(WORKING_REV).p1.rev]);
      if (!state.good.length || !state.bad.length) return;
    }
    return continueSearch(repo, state, updates);
  },
});
