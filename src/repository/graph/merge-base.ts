import { attempt } from '../../foundation/base/errors';
import type { Rev } from '../../foundation/base/types';
import { commonAncestor, commonAncestorHeads } from './graph';
import { resolveSymbol } from '../names/names';
import type { Repository } from '../repository';

/** The common ancestor that `merge.preferancestor` names, if there are several, or else the usual one. */
export function preferredAncestor(repo: Repository, left: Rev, right: Rev): Rev {
  const preferred = repo.ui.config
    .value('merge.preferancestor')
    .filter((name) => name !== '*')
    .map((name) => attempt(() => resolveSymbol(repo, name), 'UNKNOWN_REVISION'));
  const heads = preferred.length ? commonAncestorHeads(repo, left, right) : [];
  return preferred.find((rev) => heads.includes(rev!)) ?? commonAncestor(repo, left, right);
}
