import { HgError } from '../../../foundation/base/errors';
import { basename, dirname } from '../../../foundation/base/paths';
import type { ByteString, NodeId, Rev } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { Folder } from '../../../foundation/vfs/folder';
import { commonAncestor, type Dag } from '../../../repository/graph/graph';
import { resolveSymbol } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { requireCommitted } from '../../../repository/require-committed';
import { Revlog } from '../../../repository/store/revlog';
import { StoreFiles } from '../../../repository/store/store-files';
import { defineCommand } from '../../framework/command';
import { findRevision } from './chosen-revlog';

interface Graph extends Dag {
  node(rev: Rev): NodeId;
  find(name: ByteString): Rev;
}

function graphOfIndex({ host }: Ui, name: ByteString): Graph {
  const path = resolveGiven(host.vfs, host.cwd, name);
  const folder = new Folder(host.vfs, dirname(path));
  if (!path.endsWith('.i') || !folder.has(basename(path))) throw new HgError('INPUT', `${name} is no revlog's index`);
  const log = new Revlog(new StoreFiles(folder, new Set()), basename(path).replace(/\.i$/, ''));
  return {
    length: log.length,
    parents: (rev) => log.parents(rev),
    node: (rev) => log.index.node(rev),
    find: (id) => findRevision(log, id),
  };
}

function graphOfRepository(repo: Repository | undefined): Graph {
  if (!repo) throw new HgError('ABORT', 'there is no Mercurial repository here (.hg not found)');
  return {
    length: repo.length,
    parents: (rev) => repo.parents(rev),
    node: (rev) => repo.node(rev),
    find: (symbol) => resolveSymbol(repo, symbol),
  };
}

export default defineCommand({
  usage: '[INDEX] REV1 REV2',
  summary: 'show the common ancestor of two revisions',
  help: "They are changesets, unless the file of a revlog's index is given.",
  repository: 'optional',
  options: {},
  run({ ui, repo, args }) {
    if (args.length < 2 || args.length > 3) throw new HgError('ABORT', 'either two or three arguments required');
    const graph = args.length === 3 ? graphOfIndex(ui, args[0]!) : graphOfRepository(repo);
    const revs = args.slice(-2).map((name) => graph.find(name));
    requireCommitted(revs);
    const ancestor = commonAncestor(graph, revs[0]!, revs[1]!);
    ui.write(`${ancestor}:${graph.node(ancestor)}\n`);
  },
});
