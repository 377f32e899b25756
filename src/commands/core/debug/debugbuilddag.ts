import { toBytes, toByteString } from '../../../foundation/base/bytes';
import { range } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type RepoPath, type Rev } from '../../../foundation/base/types';
import { commitChangeset } from '../../../operations/commit/commit';
import { mergeTexts } from '../../../operations/merge/three-way';
import { Changeset } from '../../../repository/changesets/context';
import { commonAncestor } from '../../../repository/graph/graph';
import { transact } from '../../../repository/transactions/transaction';
import { defineCommand, flag } from '../../framework/command';

interface Dag {
  nodes: { parents: Rev[]; branch: ByteString }[];
  labels: Map<ByteString, Rev>;
}

const NAME = '(?:"(?:[^"\\\\]|\\\\.)*"|[a-zA-Z0-9]*)';
const ELEMENT = new RegExp(`\\s+|#.*|[.$]|\\+\\d+|[*/]${NAME}(?:/${NAME})*|[<:@]${NAME}`, 'y');

function parseDag(text: ByteString): Dag {
  const dag: Dag = { nodes: [], labels: new Map() };
  let [parent, branch] = [NULL_REV, 'default'];
  const unquote = (name: ByteString) => name.replace(/^"|"$/g, '').replace(/\\(.)/g, '$1');
  const resolve = (reference: ByteString) => {
    const rev = !reference
      ? parent
      : /^\d+$/.test(reference)
        ? dag.nodes.length - Number(reference)
        : dag.labels.get(unquote(reference));
    if (rev === undefined || rev < NULL_REV || rev >= dag.nodes.length)
      throw new HgError('ABORT', `unknown reference in dag description: ${reference}`);
    return rev;
  };
  const add = (...parents: Rev[]) => (parent = dag.nodes.push({ parents, branch }) - 1);
  for (let at = 0; at < text.length; at = ELEMENT.lastIndex) {
    ELEMENT.lastIndex = at;
    const [element] = ELEMENT.exec(text) ?? [];
    if (!element) throw new HgError('ABORT', `invalid character in dag description: ${text.slice(at, at + 10)}...`);
    const [kind, rest] = [element[0], element.slice(1)];
    if (kind === '.' || kind === '+') for (let count = kind === '.' ? 1 : Number(rest); count > 0; count--) add(parent);
    else if (kind === '*' || kind === '/') add(...element.replace(/^\*/, '').split('/').map(resolve));
    else if (kind === '<' || kind === '$') parent = kind === '$' ? NULL_REV : resolve(rest);
    else if (kind === ':') dag.labels.set(unquote(rest), parent);
    else if (kind === '@') branch = unquote(rest);
  }
  return dag;
}

/** Each changeset changes its own line of one file, so that all merges are clean. */
function mergeableFile(parents: Changeset[], id: number, total: number): ByteString {
  const [first, second] = parents as [Changeset, Changeset?];
  const contentOf = (context: Changeset) => context.file('mf').data();
  let text =
    first.rev === NULL_REV
      ? range(0, total * 2)
          .map((line) => `${line}\n`)
          .join('')
      : toByteString(contentOf(first));
  if (second) {
    const base = new Changeset(first.repo, commonAncestor(first.repo, first.rev, second.rev));
    text = mergeTexts({ local: contentOf(first), other: contentOf(second), base: contentOf(base) }, 'merge', {
      local: '',
      other: '',
      base: '',
    }).text;
  }
  return text
    .split('\n')
    .map((line, index) => (index === id * 2 ? `${line} r${id}` : line))
    .join('\n');
}

export default defineCommand({
  usage: '[OPTION]... [TEXT]',
  summary: 'build a history from a short description',
  help: `"+n" adds n changesets in a row and "." one. "*p" adds a child of p, "/p" a merge with p, and "*p/q" a merge of
    both. "<p" goes on from p, and "$" from nothing. ":name" tags the last changeset, and "@name" sets the branch. A
    reference is a tag, or a number of changesets back.`,
  argumentCount: [0, 1],
  options: {
    mergeableFile: flag('m', 'change one file in a way that always merges'),
    overwrittenFile: flag('o', 'overwrite one file each time'),
    newFile: flag('n', 'add a file each time'),
    fromExisting: flag('', 'allow a repository that is not empty'),
  },
  async run({ ui, repo, args: [given], options }) {
    if (given === undefined) ui.status('reading DAG from stdin\n');
    const { nodes, labels } = parseDag(given ?? toByteString(ui.host.readInput()));
    if (repo.length && !options.fromExisting) throw new HgError('ABORT', 'repository is not empty');
    const revs: Rev[] = [];
    await transact(repo, 'builddag', async (transaction) => {
      for (const [id, node] of nodes.entries()) {
        const parents = node.parents.slice(0, 2).map((parent) => new Changeset(repo, revs[parent] ?? NULL_REV));
        const files = new Map<RepoPath, ByteString>();
        if (options.mergeableFile) files.set('mf', mergeableFile(parents, id, nodes.length));
        if (options.overwrittenFile) files.set('of', `r${id}\n`);
        if (options.newFile) files.set(`nf${id}`, `r${id}\n`);
        for (const path of options.newFile ? (parents[1]?.paths() ?? []) : [])
          if (path.startsWith('nf')) files.set(path, toByteString(parents[1]!.file(path).data()));
        const facts = {
          user: 'debugbuilddag',
          description: `r${id}`,
          date: { time: id, offset: 0 },
          extra: new Map([['branch', node.branch]]),
        };
        const read = (path: RepoPath) => ({ data: toBytes(files.get(path)!), flags: '' as const });
        revs.push(
          await commitChangeset(repo, transaction, {
            ...facts,
            parents: [parents[0]!.rev, parents[1]?.rev ?? NULL_REV],
            paths: [...files.keys()],
            read,
          }),
        );
      }
    });
    if (labels.size)
      repo.hg.write(
        'localtags',
        Array.from(labels, ([name, id]) => `${repo.node(revs[id] ?? NULL_REV)} ${name}\n`).join(''),
      );
  },
});
