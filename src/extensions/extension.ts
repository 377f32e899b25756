import type { Predicate } from '../revset/call';
import type { Keyword } from '../template/scope';

/** What an extension may add. It applies only where `[extensions]` enables it. */
export interface Extension {
  summary: string;
  /** By their names and aliases, joined by spaces. One may take the place of a command of the core. */
  commands?: Record<string, () => Promise<{ default: unknown }>>;
  revsetPredicates?: Record<string, Predicate>;
  templateKeywords?: Record<string, Keyword>;
  /** Runs once, before the first command that has the extension enabled. */
  setUp?(): Promise<unknown>;
}
