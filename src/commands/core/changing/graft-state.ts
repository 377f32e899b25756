/** `.hg/graftstate` is a version line and a CBOR map. Before that it was a list of nodes, one a line. */
import { decodeCbor, encodeCbor } from '../../../foundation/base/cbor';
import { HgError } from '../../../foundation/base/errors';
import { splitLines } from '../../../foundation/base/strings';
import { type ByteString, type NodeId, WORKING_REV } from '../../../foundation/base/types';
import { requireOperation } from '../../../operations/unfinished';
import { cleanUpdate } from '../../../operations/update/update';
import { lowest } from '../../../repository/graph/graph';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { strip } from '../../../operations/rewrite/strip';

export type GraftState = {
  /** The changesets that are left, the first of them half done. */
  nodes: NodeId[];
  /** Those made so far. */
  newnodes?: NodeId[];
  user?: ByteString;
  date?: ByteString;
  log?: boolean;
  no_commit?: boolean;
  force?: boolean;
  base?: ByteString;
};

export function readGraftState(repo: Repository): GraftState {
  const text = repo.hg.readString('graftstate');
  requireOperation(repo, 'graft');
  return text.startsWith('1\n') ? (decodeCbor(text.slice(2)) as GraftState) : { nodes: splitLines(text) };
}

export function writeGraftState(repo: Repository, state: GraftState): void {
  repo.hg.write(
    'graftstate',
    `1\n${encodeCbor(Object.fromEntries(Object.entries(state).filter(([, value]) => value)))}`,
  );
}

export async function abortGraft(repo: Repository): Promise<void> {
  const { ui } = repo;
  if (!repo.hg.has('graftstate')) throw new HgError('STATE', 'no interrupted graft to abort');
  const made = (readGraftState(repo).newnodes ?? []).flatMap((node) => repo.findRev(node) ?? []);
  const published = made.filter((rev) => phaseOf(repo, rev) === PUBLIC);
  const isFollowed = made.length > 0 && repo.length - lowest(made) > made.length;
  if (published.length)
    ui.warn(`cannot clean up public changesets ${published.map((rev) => repo.context(rev).shortName).join(', ')}\n`);
  if (isFollowed) ui.warn("new changesets detected on destination branch, can't strip\n");
  const cleansUp = !published.length && !isFollowed;
  const start = repo.context(made.length && cleansUp ? made[0]! : WORKING_REV).p1;
  await cleanUpdate(repo, start.rev);
  if (made.length && cleansUp) await strip(repo, [repo.node(lowest(made))], {});
  ui.status(`graft aborted\nworking directory is now at ${start.shortName}\n`);
}
