import type { Predicate } from '../call';
import { FILE_PREDICATES } from './files';
import { GRAPH_PREDICATES } from './graph';
import { METADATA_PREDICATES } from './metadata';
import { NAME_PREDICATES } from './names';
import { ORDER_PREDICATES } from './order';

/** Higher layers and extensions add their own. */
export const revsetPredicates = new Map<string, Predicate>(
  Object.entries({
    ...FILE_PREDICATES,
    ...GRAPH_PREDICATES,
    ...METADATA_PREDICATES,
    ...NAME_PREDICATES,
    ...ORDER_PREDICATES,
  }),
);
