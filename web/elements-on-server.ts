/**
 * The elements' public types. Where there is no page, as in server-side rendering, these classes are imported in their
 * place.
 */
import type { Source } from '../src/index';

export interface ExecResult {
  exitCode: number;
  /** Both streams, without colour. */
  output: string;
}

/** A repository to start with. `source` is called only if the playground has no files yet. */
export interface Copy {
  name: string;
  source(): Promise<Source>;
}

const Base = (globalThis.HTMLElement ?? Object) as new () => HTMLElement;

/** A repository's history, files and changes. `docs/embedding.md` has the attributes. */
export class HgHistory extends Base {
  declare src: string | undefined;
  declare name: string | undefined;
  declare view: string | undefined;
  declare rev: string | undefined;
  declare path: string | undefined;
  declare routing: 'hash' | undefined;
  declare theme: 'light' | 'dark' | undefined;
}

/** A terminal, files and a live graph. `docs/lessons.md` has the attributes. */
export class HgPlayground extends Base {
  declare lesson: string | undefined;
  declare name: string | undefined;
  declare copy: Copy | undefined;
  declare theme: 'light' | 'dark' | undefined;
  /** Whether the lesson's goals are all met. */
  declare readonly solved: boolean;
  /** Runs a shell line as if it were typed. */
  declare exec: (line: string) => Promise<ExecResult>;
}

declare global {
  interface HTMLElementTagNameMap {
    'hg-history': HgHistory;
    'hg-playground': HgPlayground;
  }
}
