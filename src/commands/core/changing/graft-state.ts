/** `.hg/graftstate` is a version line and a CBOR map. Older versions of `hg` wrote a list of nodes, one a line. */
import { fromHex, toBytes, toByteString, toHex } from '../../../foundation/base/bytes';
import { decodeCbor, encodeCbor } from '../../../foundation/base/cbor';
import { HgError } from '../../../foundation/base/errors';
import { splitLines } from '../../../foundation/base/strings';
import { asNode, type ByteString, type NodeId, NULL_NODE, WORKING_REV } from '../../../foundation/base/types';
import { strip } from '../../../operations/rewrite/strip';
import { requireOperation } from '../../../operations/unfinished';
import { cleanUpdate } from '../../../operations/update/update';
import { lowest } from '../../../repository/graph/graph';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';

export type GraftState = {
  /** The changesets still to graft. The first is the one that had conflicts. */
  nodes: NodeId[];
  /** The changesets that the graft has committed so far. */
  newnodes?: NodeId[];
  user?: ByteString;
  date?: ByteString;
  log?: boolean;
  no_commit?: boolean;
  base?: ByteString;
};

const VERSION_LINE = '1\n';

/** The new changesets are stored as raw bytes. Releases of hgwasm have also written them in hex. */
const fromStoredNode = (stored: ByteString) =>
  asNode(stored.length === NULL_NODE.length ? stored : toHex(toBytes(stored)));

export function parseGraftState(text: ByteString): GraftState {
  if (!text.startsWith(VERSION_LINE)) return { nodes: splitLines(text).map(asNode) };
  const state = decodeCbor(text.slice(VERSION_LINE.length)) as GraftState;
  return { ...state, newnodes: state.newnodes?.map(fromStoredNode) };
}

export function formatGraftState(state: GraftState): ByteString {
  const newnodes = (state.newnodes ?? []).map((node) => toByteString(fromHex(node)));
  const given = Object.entries({ ...state, newnodes }).filter(([, value]) => value);
  return VERSION_LINE + encodeCbor(Object.fromEntries(given));
}

export function readGraftState(repo: Repository): GraftState {
  const text = repo.hg.readString('graftstate');
  requireOperation(repo, 'graft');
  return parseGraftState(text);
}

export function writeGraftState(repo: Repository, state: GraftState): void {
  repo.hg.write('graftstate', formatGraftState(state));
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
  const strips = made.length > 0 && !published.length && !isFollowed;
  const start = repo.context(strips ? made[0]! : WORKING_REV).p1;
  await cleanUpdate(repo, start.rev);
  if (strips) await strip(repo, [repo.node(lowest(made))], {});
  ui.status(`graft aborted\nworking directory is now at ${start.shortName}\n`);
}
