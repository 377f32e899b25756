/** Short hashes under `experimental.revisions`: marked with an `x`, or unique only among some changesets. */
import { attempt } from '../../foundation/base/errors';
import type { ByteString, NodeId, Rev } from '../../foundation/base/types';
import { derived } from '../../repository/derived';
import { findByPrefix, resolveSymbol } from '../../repository/names/names';
import type { Repository } from '../../repository/repository';

/** Passed in, because the module that evaluates revsets imports this one. */
type Query = (repo: Repository, specs: ByteString[]) => Iterable<Rev>;

const MARK = 'x';

const preferred = derived((): { nodes?: NodeId[] } => ({}));

function preferredNodes(repo: Repository, query: Query): NodeId[] {
  const spec = repo.ui.config.value('experimental.revisions.disambiguatewithin');
  const known = preferred(repo);
  if (spec && !known.nodes) {
    // The revset may have short hashes itself, which must do without it.
    known.nodes = [];
    known.nodes = Array.from(query(repo, [spec]), (rev) => repo.node(rev));
  }
  return known.nodes ?? [];
}

const isMarking = ({ ui }: Repository) => ui.config.value('experimental.revisions.prefixhexnode');

/** The whole hash, where only `disambiguatewithin` makes the symbol name a changeset. Else the symbol. */
export function expandHash(repo: Repository, symbol: ByteString, query: Query): ByteString {
  if (!repo.ui.config.value('experimental.revisions.disambiguatewithin')) return symbol;
  const rev = attempt(() => resolveSymbol(repo.unfiltered, symbol), 'UNKNOWN_REVISION', 'AMBIGUOUS_REVISION');
  if (rev !== undefined) return symbol;
  const prefix = symbol.startsWith(MARK) ? symbol.slice(MARK.length) : symbol;
  const found = findByPrefix(repo, prefix);
  if (found !== 'ambiguous') return found === undefined ? symbol : repo.node(found);
  const [node, rival] = preferredNodes(repo, query).filter((one) => one.startsWith(prefix));
  return node && !rival ? node : symbol;
}

/** The shortest text of at least `least` digits that names the node. */
export function shortestHash(repo: Repository, node: NodeId, least: number, query: Query): ByteString {
  const rivals = preferredNodes(repo, query);
  const isPreferred = rivals.includes(node);
  const isUnique = (prefix: ByteString) =>
    isPreferred
      ? !rivals.some((other) => other !== node && other.startsWith(prefix))
      : findByPrefix(repo, prefix) !== 'ambiguous';
  for (let length = Math.max(least, 1); length < node.length; length++) {
    const prefix = node.slice(0, length);
    if (!isUnique(prefix)) continue;
    const isRevision = /^(0|[1-9]\d*)$/.test(prefix) && Number(prefix) < repo.length;
    if (!isRevision) return prefix;
    if (isMarking(repo)) return MARK + prefix;
  }
  return node;
}
