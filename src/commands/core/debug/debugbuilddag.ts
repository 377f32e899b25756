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
import { parseDag } from './dag-text';

/** In the mergeable file, a line that never changes lies between the lines of any two changesets. */
const LINES_PER_CHANGESET = 2;

function inheritedMergeableFile(parents: Changeset[], total: number): ByteString {
  const [first, second] = parents as [Changeset, Changeset?];
  const untouched = () =>
    toBytes(
      range(0, total * LINES_PER_CHANGESET)
        .map((line) => `${line}\n`)
        .join(''),
    );
  const contentOf = (context: Changeset) => (context.rev === NULL_REV ? untouched() : context.file('mf').data());
  if (!second) return toByteString(contentOf(first));
  const base = new Changeset(first.repo, commonAncestor(first.repo, first.rev, second.rev));
  const sides = { local: contentOf(first), other: contentOf(second), base: contentOf(base) };
  return mergeTexts(sides, 'merge', { local: '', other: '', base: '' }).text;
}

/** Each changeset changes its own line of one file, so that all merges are clean. */
function mergeableFile(parents: Changeset[], id: number, total: number): ByteString {
  return inheritedMergeableFile(parents, total)
    .split('\n')
    .map((line, index) => (index === id * LINES_PER_CHANGESET ? `${line} r${id}` : line))
    .join('\n');
}

/** The names and contents are those that give the same hashes as `hg`. */
function filesFor(
  parents: Changeset[],
  id: number,
  total: number,
  options: { mergeableFile?: boolean; overwrittenFile?: boolean; newFile?: boolean },
): Map<RepoPath, ByteString> {
  const files = new Map<RepoPath, ByteString>();
  if (options.mergeableFile) files.set('mf', mergeableFile(parents, id, total));
  if (options.overwrittenFile) files.set('of', `r${id}\n`);
  if (!options.newFile) return files;
  files.set(`nf${id}`, `r${id}\n`);
  const [, merged] = parents;
  if (!merged) return files;
  for (const path of merged.paths()) if (path.startsWith('nf')) files.set(path, toByteString(merged.file(path).data()));
  return files;
}

/** `hg` takes the files from the revisions that have the parents' numbers, though changesets may have been there before. */
function sourcesOfFiles(parents: Changeset[], ids: number[]): Changeset[] {
  return parents.map((parent, index) => {
    const numbered = new Changeset(parent.repo, ids[index]!);
    return parent.has('mf') && !numbered.has('mf') ? parent : numbered;
  });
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
    const { nodes, labels, marks } = parseDag(given ?? toByteString(ui.host.readInput()));
    if (repo.length && !options.fromExisting) throw new HgError('ABORT', 'repository is not empty');
    const revs: Rev[] = [];
    const noteMarksAt = (at: number) => {
      for (const { position, text } of marks) if (position === at) ui.note(`${text}\n`);
    };
    await transact(repo, 'builddag', async (transaction) => {
      for (const [id, node] of nodes.entries()) {
        noteMarksAt(id);
        ui.note(`node (${id}, [${node.parents.join(', ')}])\n`);
        const parents = node.parents.slice(0, 2).map((parent) => new Changeset(repo, revs[parent] ?? NULL_REV));
        const files = filesFor(sourcesOfFiles(parents, node.parents), id, nodes.length, options);
        const rev = await commitChangeset(repo, transaction, {
          user: 'debugbuilddag',
          description: `r${id}`,
          date: { time: id, offset: 0 },
          extra: new Map([['branch', node.branch]]),
          parents: [parents[0]!.rev, parents[1]?.rev ?? NULL_REV],
          paths: [...files.keys()],
          read: (path) => ({ data: toBytes(files.get(path)!), flags: '' }),
        });
        revs.push(rev);
      }
      noteMarksAt(nodes.length);
    });
    // As in `hg`, a tag takes its node's number for a revision's, though changesets may have been there before.
    const tagLines = Array.from(labels, ([name, id]) => `${repo.node(id)} ${name}\n`);
    if (tagLines.length) repo.hg.write('localtags', tagLines.join(''));
  },
});
