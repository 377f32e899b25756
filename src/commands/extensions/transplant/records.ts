/**
 * Remembers what was transplanted. A copy names its original in the extra `transplant_source`, as 20 raw bytes, and
 * `.hg/transplant/transplants` has a line of `copy:original` for each.
 */
import { toBytes, toHex } from '../../../foundation/base/bytes';
import { splitLines } from '../../../foundation/base/strings';
import { asNode, type NodeId, NULL_REV } from '../../../foundation/base/types';
import { changesetsWhere, expectArguments } from '../../../languages/revset/call';
import { ofChangeset } from '../../../languages/template/scope';
import type { Context } from '../../../repository/changesets/context';
import { ancestryTest } from '../../../repository/graph/graph';
import type { Repository } from '../../../repository/repository';
import type { Behaviour } from '../../framework/extension';

export const SOURCE_KEY = 'transplant_source';
const FILE = 'transplant/transplants';

const originalOf = ({ extra }: Context) => toHex(toBytes(extra.get(SOURCE_KEY) ?? ''));

export function recordCopy({ hg }: Repository, copy: NodeId, original: NodeId): void {
  hg.vfs.append(hg.join(FILE), toBytes(`${copy}:${original}\n`));
}

/** Whether the history of `head` has a changeset, or a copy of it. */
export function isPresent(repo: Repository, head: NodeId, node: NodeId): boolean {
  const isAncestor = ancestryTest(repo, [repo.findRev(head) ?? NULL_REV]);
  const records = splitLines(repo.hg.readString(FILE)).map((line) => line.split(':'));
  const copies = records.filter(([, original]) => original === node).map(([copy]) => asNode(copy!));
  return [node, ...copies].flatMap((one) => repo.findRev(one) ?? []).some(isAncestor);
}

/** The same for the changeset itself, or what it is a copy of. */
export function isPresentInAnyForm(repo: Repository, head: NodeId, source: Context): boolean {
  return [source.node, originalOf(source)].some((node) => node && isPresent(repo, head, asNode(node)));
}

export default {
  templateKeywords: {
    transplanted: ofChangeset('The hash of the changeset that this one was transplanted from.', originalOf),
  },
  revsetPredicates: {
    transplanted: {
      summary: 'Changesets that were transplanted, of a set if one is given.',
      run(call) {
        const [set] = expectArguments(call, 0, 1, 'transplanted takes at most one argument');
        return changesetsWhere({ ...call, subset: set ? call.evaluate(set, call.subset) : call.subset }, originalOf);
      },
    },
  },
} satisfies Behaviour;
