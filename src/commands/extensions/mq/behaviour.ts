/** What a queue changes about the other commands. */
import { type ByteString, NULL_REV, type Rev, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { changesetsWhere, expectArguments } from '../../../languages/revset/call';
import { derived } from '../../../repository/derived';
import { ancestryTest } from '../../../repository/graph/graph';
import { findRoot } from '../../../repository/layout';
import { DRAFT, phaseOf, SECRET } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { flag } from '../../framework/command';
import { delegate } from '../../framework/delegate';
import { openOtherRepository } from '../../framework/dispatch/environment';
import type { Behaviour, Wrapper } from '../../framework/extension';
import { extensionSetting } from '../settings';
import { Queue, refuse } from './queue';
import { createQueue, queueRepository } from './versioning';

/** The name and revision of each applied patch whose changeset exists. */
function appliedRevs(repo: Repository): [ByteString, Rev][] {
  return new Queue(repo).applied.flatMap(({ node, name }): [ByteString, Rev][] => {
    const rev = repo.findRev(node);
    return rev === undefined ? [] : [[name, rev]];
  });
}

const patchNames = derived((repo) => new Map(appliedRevs(repo).map(([name, rev]) => [rev, name])));

function tags(repo: Repository): [ByteString, Rev][] {
  const applied = appliedRevs(repo);
  const { top } = new Queue(repo);
  if (!top) return [];
  if (applied.at(-1)?.[0] !== top.name) {
    repo.ui.warn(`mq status file refers to unknown node ${shortNode(top.node)}\n`);
    return [];
  }
  const [, first] = applied[0]!;
  const [, last] = applied.at(-1)!;
  return [...applied, ['qtip', last], ['qbase', first], ['qparent', repo.parents(first)[0] ?? NULL_REV]];
}

function refuseOnPatch(repo: Repository, verb: string): void {
  const parents = repo.parents(WORKING_REV);
  if (appliedRevs(repo).some(([, rev]) => parents.includes(rev)))
    throw refuse(`cannot ${verb} over an applied ${verb === 'commit' ? 'mq ' : ''}patch`);
}

/** After a rebase or a strip, points applied patches at their new changesets and forgets those that are gone. */
const followRewrite: Wrapper = async ({ repo }, proceed) => {
  const wasApplied = new Queue(repo!).applied.length > 0;
  try {
    return await proceed();
  } finally {
    if (wasApplied && !repo!.hg.has('rebasestate')) await (await import('./rewritten')).followRewrite(new Queue(repo!));
  }
};

const wrappers: Record<string, Wrapper> = {
  async '*'({ name, command, ui, repo, args, options }, proceed) {
    if (!options.mq) return proceed();
    const root = name === 'init' ? (args[0] ?? findRoot(ui.host.vfs, ui.host.cwd)) : undefined;
    const outer = root === undefined ? repo : await openOtherRepository(ui, root);
    if (!outer) throw refuse('there is no Mercurial repository here (.hg not found)');
    if (name === 'init') {
      await createQueue(new Queue(outer), true);
      return 0;
    }
    const own = await queueRepository(new Queue(outer));
    if (!own) throw refuse('no queue repository');
    return delegate(own, name, command, args, { ...options, mq: false });
  },
  import({ repo, options }, proceed) {
    if (!options.noCommit && !options.force) refuseOnPatch(repo!, 'import');
    return proceed();
  },
  async summary({ ui, repo }, proceed) {
    const exitCode = await proceed();
    const queue = new Queue(repo!);
    const unapplied = queue.series.slice(queue.nextIndex(true)).filter((name) => queue.isPushable(name));
    const counts = Object.entries({ applied: queue.applied.length, unapplied: unapplied.length }).filter(
      ([, count]) => count,
    );
    const parts = counts.map(([state, count]) => ui.label(`${count} ${state}`, `qseries.${state}`));
    if (parts.length) ui.write(`mq:     ${parts.join(', ')}\n`);
    else ui.note('mq:     (empty queue)\n');
    return exitCode;
  },
  strip: followRewrite,
  rebase: followRewrite,
};

export default {
  wrappers,
  optionsFor: (name, { repository }) =>
    name === 'init' || (repository !== 'none' && name[0] !== 'q')
      ? { mq: flag('', "work in the queue's repository") }
      : undefined,
  revsetPredicates: {
    mq: {
      summary: 'The changesets of applied patches.',
      run(call) {
        expectArguments(call, 0, 0, 'mq takes no arguments');
        const revs = new Set(appliedRevs(call.repo).map(([, rev]) => rev));
        return changesetsWhere(call, ({ rev }) => revs.has(rev));
      },
    },
  },
  attach: (repo) => ({
    tags: () => tags(repo),
    defaultPhaseRoots: () =>
      new Queue(repo).applied
        .slice(0, 1)
        .map(({ node }) => [extensionSetting(repo.ui.config, 'mq.secret') ? SECRET : DRAFT, node]),
    patchAt: (rev) => patchNames(repo).get(rev),
    joinCommit(_status, { isForced }) {
      if (!isForced && !repo.hg.has('rebasestate')) refuseOnPatch(repo, 'commit');
      return undefined;
    },
    beforePush(_peer, { heads, isForced }) {
      const isSent = heads ? ancestryTest(repo, heads) : () => true;
      if (!isForced && appliedRevs(repo).some(([, rev]) => isSent(rev) && phaseOf(repo, rev) < SECRET))
        throw refuse('source has mq patches applied');
    },
  }),
} satisfies Behaviour;
