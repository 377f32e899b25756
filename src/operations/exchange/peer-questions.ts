/** What revsets ask of other repositories. */
import type { ByteString, NodeId } from '../../foundation/base/types';
import { Repository } from '../../repository/repository';
import { discover, outgoingRevs } from './discovery';
import { headsToSend, pullPlaces, pushPlaces } from './peers/locations';
import { openPeer } from './peers/open-peer';

export async function outgoingNodes(repo: Repository, name: ByteString | undefined): Promise<NodeId[]> {
  const nodes: NodeId[] = [];
  for (const place of pushPlaces(repo.ui, name ? [name] : [])) {
    const { common } = await discover(repo, await openPeer(repo.ui, place.location, repo));
    const { revs } = outgoingRevs(repo, common, await headsToSend(repo, place, { rev: [] }));
    nodes.push(...revs.map((rev) => repo.node(rev)));
  }
  return nodes;
}

export async function remoteNode(repo: Repository, name: ByteString, path: ByteString | undefined): Promise<NodeId[]> {
  const [place] = pullPlaces(repo.ui, path ? [path] : []);
  return [await (await openPeer(repo.ui, place!.location, repo)).lookup(name)];
}
