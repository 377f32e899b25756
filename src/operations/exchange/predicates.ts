/** Predicates that compare with another repository. */
import { type NodeId, type Rev, WORKING_REV } from '../../foundation/base/types';
import { Ui } from '../../foundation/ui/ui';
import { expectArguments, type Predicate } from '../../languages/revset/call';
import { NotReady } from '../../languages/revset/not-ready';
import { textOf } from '../../languages/syntax/calls';
import type { Layout } from '../../repository/layout';
import { Repository } from '../../repository/repository';

const answers = new WeakMap<Layout, Map<string, NodeId[]>>();

function askPeer(
  repo: Repository,
  question: string,
  ask: (quiet: Repository, tools: typeof import('./peer-questions')) => Promise<NodeId[]>,
): Rev[] {
  const known = answers.get(repo.layout) ?? new Map<string, NodeId[]>();
  answers.set(repo.layout, known);
  const nodes = known.get(question);
  if (nodes) return nodes.flatMap((node) => repo.findRev(node) ?? []);
  const quiet = Object.assign(new Ui(repo.ui.host, repo.ui.output, repo.ui.config, repo.ui.encoding), {
    isQuiet: true,
  });
  throw new NotReady(
    import('./peer-questions').then(async (tools) =>
      known.set(question, await ask(new Repository(quiet, repo.layout, repo.options), tools)),
    ),
  );
}

/** Runs work that may use these predicates. It must do nothing lasting before it evaluates them. */
export async function withPeerAnswers<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof NotReady)) throw error;
      await error.ready;
    }
  }
}

const outgoing: Predicate = {
  usage: '[path]',
  summary: 'Changesets that a push would send.',
  cost: 10,
  run(call) {
    const [path] = expectArguments(call, 0, 1, 'outgoing takes one or no arguments');
    const name = path && textOf(path, 'outgoing requires a repository path');
    const revs = new Set(
      askPeer(call.repo, `outgoing ${name}`, (repo, { outgoingNodes }) => outgoingNodes(repo, name)),
    );
    return call.subset.filter((rev) => revs.has(rev));
  },
};

const remote: Predicate = {
  usage: '[name[, path]]',
  summary: 'The changeset that a name means in another repository. The default is the current branch.',
  run(call) {
    const [id, path] = expectArguments(call, 0, 2, 'remote takes zero, one, or two arguments');
    const given = id ? textOf(id, 'remote requires a string id') : '.';
    const name = given === '.' ? call.repo.context(WORKING_REV).p1.branch : given;
    const place = path && textOf(path, 'remote requires a repository path');
    return call.subset.among(
      askPeer(call.repo, `remote ${name} ${place}`, (repo, { remoteNode }) => remoteNode(repo, name, place)),
    );
  },
};

export const PEER_PREDICATES = { outgoing, remote };
