import { Config } from '../../../foundation/config/config';
import { Ui } from '../../../foundation/ui/ui';
import { Slot } from '../../../foundation/ui/wiring';
import type { Predicate } from '../call';
import { CONFLICT_PREDICATES } from './conflicts';
import { FILE_PREDICATES } from './files';
import { GRAPH_PREDICATES } from './graph';
import { METADATA_PREDICATES } from './metadata';
import { NAME_PREDICATES } from './names';
import { ORDER_PREDICATES } from './order';

export const BUILT_IN_PREDICATES: ReadonlyMap<string, Predicate> = new Map(
  Object.entries({
    ...CONFLICT_PREDICATES,
    ...FILE_PREDICATES,
    ...GRAPH_PREDICATES,
    ...METADATA_PREDICATES,
    ...NAME_PREDICATES,
    ...ORDER_PREDICATES,
  }),
);

/** Those of higher layers and of the extensions that the settings enable. */
export const ADDED_PREDICATES = new Slot<(config: Config) => Record<string, Predicate>>(() => ({}));

export function allPredicates({ host, config }: Ui): ReadonlyMap<string, Predicate> {
  return new Map([...BUILT_IN_PREDICATES, ...Object.entries(ADDED_PREDICATES.of(host)(config))]);
}

export function findPredicate(ui: Ui, name: string): Predicate | undefined {
  return BUILT_IN_PREDICATES.get(name) ?? allPredicates(ui).get(name);
}
