/** The obsolescence markers that a rewrite leaves. */
import { fromHex } from '../../foundation/base/bytes';
import { byKey } from '../../foundation/base/collections';
import { formatRawDate } from '../../foundation/base/date-format';
import { HgError } from '../../foundation/base/errors';
import type { ByteString, NodeId } from '../../foundation/base/types';
import { formatFilePatch } from '../../foundation/diff/file-patch';
import { DEFAULT_CONTEXT } from '../../foundation/diff/options';
import { sha1 } from '../../foundation/kernel/hashes';
import { patchesBetween } from '../../repository/changesets/changes';
import { Context } from '../../repository/changesets/context';
import { phaseOf, PUBLIC } from '../../repository/names/phases';
import { Repository } from '../../repository/repository';
import type { Marker } from '../../repository/store/obsstore';
import { currentDate, requireUser } from '../../repository/workdir/identity';

/** What became of some changesets: several only in a fold, and no successors if they were dropped. */
export interface Replacement {
  old: NodeId[];
  successors: NodeId[];
}

/** Extras that do not count as a change of metadata. */
const BOOKKEEPING = /^(branch|source|.*[-_]source)$/;

function patchOf(context: Context): ByteString {
  const patches = patchesBetween(context.p1, context, { context: DEFAULT_CONTEXT, git: true, text: true });
  return Array.from(patches, ([, patch]) => formatFilePatch(patch))
    .join('')
    .replace(/^@@.*\n/gm, '');
}

/** The effect flags, from bit 0: description, extras, parents, content, user, date and branch. */
const ASPECTS: ((context: Context) => unknown)[] = [
  ({ description }) => description,
  ({ extra }) =>
    [...extra]
      .filter(([key]) => !BOOKKEEPING.test(key))
      .sort(byKey)
      .join('\0'),
  ({ parents }) => parents.map(({ rev }) => rev).join(),
  patchOf,
  ({ user }) => user,
  ({ date }) => formatRawDate(date),
  ({ branch }) => branch,
];

const EXTRAS_FLAG = 1 << 1;

const hasNoExtras = ({ extra, branch }: Context) => extra.size <= 1 && branch === 'default';

function effectFlags(old: Context, successors: Context[]): number {
  let flags = 0;
  for (const [bit, aspect] of ASPECTS.entries())
    if (successors.some((next) => aspect(next) !== aspect(old))) flags |= 1 << bit;
  return flags;
}

/** What the markers of one fold have in common. */
function foldId(user: ByteString, involved: Context[]): ByteString {
  return sha1(user, ...involved.flatMap(({ rev, node }) => [String(rev), fromHex(node)])).slice(0, 8);
}

/** A changeset may have been published while its rewrite was stopped. */
function refusePublic({ repo, rev, shortName }: Context): void {
  if (phaseOf(repo, rev) === PUBLIC)
    throw new HgError('ABORT', `cannot obsolete public changeset: ${shortName}`, "see 'hg help phases' for details");
}

export async function markersFor(repo: Repository, operation: string, replacements: Replacement[]): Promise<Marker[]> {
  const { ui } = repo;
  const contextOf = (node: NodeId) => repo.context(repo.changelog.rev(node));
  const user = ui.config.value('devel.user.obsmarker') ?? (await requireUser(ui));
  const inOrder = replacements.toSorted((left, right) => contextOf(left.old[0]!).rev - contextOf(right.old[0]!).rev);
  // In a change of branch, `hg` overlooks the new extra of the last changeset that had none.
  const overlooked =
    operation === 'branch-change' && inOrder.findLast(({ old }) => hasNoExtras(contextOf(old[0]!)))?.old[0];
  const effectsOn = (context: Context, successors: NodeId[]) =>
    effectFlags(context, successors.map(contextOf)) & ~(context.node === overlooked ? EXTRAS_FLAG : 0);
  return inOrder.flatMap(({ old, successors }) =>
    old.map(contextOf).map((context, position, all): Marker => {
      refusePublic(context);
      const metadata = new Map([['user', ui.encoding.fromLocal(user)]]);
      if (ui.config.value('experimental.evolution.track-operation')) metadata.set('operation', operation);
      if (ui.config.value('experimental.evolution.effect-flags'))
        metadata.set('ef1', String(effectsOn(context, successors)));
      if (all.length > 1) {
        const id = foldId(user, [...all, ...successors.map(contextOf)]);
        metadata
          .set('fold-id', id)
          .set('fold-idx', String(position + 1))
          .set('fold-size', String(all.length));
      }
      const parents = successors.length ? undefined : context.parents.map(({ node }) => node);
      return { predecessor: context.node, successors, flags: 0, date: currentDate(ui), parents, metadata };
    }),
  );
}
