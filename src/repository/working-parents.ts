import { type NodeId, NULL_NODE, NULL_REV, type Rev, shortNode } from '../foundation/base/types';
import type { Folder } from '../foundation/vfs/folder';
import { noteDamage, readPastDamage } from './integrity/damage';
import { derived } from './derived';
import { isDocket, LONGEST_HEADER, parseParents, V1_PARENTS, V2_PARENTS } from './dirstate/dirstate-header';
import type { Repository } from './repository';

/** Both dirstate formats start with the parents, so most commands need not read the rest. */
function readParents(hg: Folder): [NodeId, NodeId] | undefined {
  const header = hg.has('dirstate') ? hg.vfs.read(hg.join('dirstate'), 0, LONGEST_HEADER) : undefined;
  return header?.length ? parseParents(header, isDocket(header) ? V2_PARENTS : V1_PARENTS) : undefined;
}

export const workingParents = derived(
  (repo): [NodeId, NodeId] =>
    repo.options.openParents(repo) ??
    readPastDamage(repo, 'working parents', () => readParents(repo.hg)) ?? [NULL_NODE, NULL_NODE],
);

const warned = new WeakSet<object>();

function revOf(repo: Repository, node: NodeId): Rev {
  const rev = repo.changelog.findRev(node);
  if (rev === undefined) noteDamage(repo, 'working parents', `unknown working parent ${shortNode(node)}`);
  if (rev === undefined && !warned.has(repo.layout)) {
    warned.add(repo.layout);
    repo.ui.warn(`warning: ignoring unknown working parent ${shortNode(node)}!\n`);
  }
  return rev ?? NULL_REV;
}

export const workingParentRevs = derived((repo): [Rev, Rev] => {
  const [first, second] = workingParents(repo);
  return [revOf(repo, first), revOf(repo, second)];
});
