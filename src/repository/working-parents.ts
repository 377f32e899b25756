import { startsWithBytes, toHex } from '../foundation/base/bytes';
import { HgError } from '../foundation/base/errors';
import { type NodeId, NULL_NODE, NULL_REV, type Rev, shortNode } from '../foundation/base/types';
import type { Folder } from '../foundation/vfs/folder';
import { noteDamage, readPastDamage } from './integrity/damage';
import { derived } from './derived';
import type { Repository } from './repository';

export const DIRSTATE_V2_MARK = 'dirstate-v2\n';
const HEADER_SIZE = 76;

/** Both dirstate formats start with the parents, so most commands need not read the rest. */
function readParents(hg: Folder): [NodeId, NodeId] | undefined {
  const header = hg.has('dirstate') ? hg.vfs.read(hg.join('dirstate'), 0, HEADER_SIZE) : undefined;
  if (!header?.length) return undefined;
  const [first, second] = startsWithBytes(header, DIRSTATE_V2_MARK) ? [12, 44] : [0, 20];
  if (header.length < second + 20) throw new HgError('CORRUPT', 'working directory state appears damaged!');
  return [toHex(header, first, first + 20), toHex(header, second, second + 20)];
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
