import type { Text } from '../../foundation/base/types';
import type { ChangesetSummary, RepoQueries } from './queries/query-types';

/** The queries of `hg.repo()`. Inside the worker they answer at once. */
export type InstantQueries = {
  [Name in keyof RepoQueries]: (...args: Parameters<RepoQueries[Name]>) => Awaited<ReturnType<RepoQueries[Name]>>;
};

export interface ExtensionOption {
  /** A `flag` is a boolean, a `text` a string, and a `list` an array of strings. */
  kind: 'flag' | 'text' | 'list';
  /** One letter. */
  short?: string;
  help: string;
}

export interface ExtensionInvocation {
  args: Text[];
  /** By the names in `options`. `dryRun` is `--dry-run`. */
  options: Record<string, boolean | string | string[] | undefined>;
  repo: InstantQueries;
  write: (text: Text) => void;
  warn: (text: Text) => void;
  /** Runs another command as a part of this one, and resolves to its exit code. */
  run: (args: Text[]) => Promise<number>;
}

export interface ExtensionCommand {
  summary: string;
  usage?: string;
  help?: string;
  options?: Record<string, ExtensionOption>;
  /** Returns the exit code, or nothing for success. An error that it throws is shown as an abort. */
  run(invocation: ExtensionInvocation): number | void | Promise<number | void>;
}

/**
 * The default export of an extension's module, which runs in the worker.
 *
 * @example
 * export default {
 *   templateKeywords: { words: { summary: 'The count of words.', value: ({ description }) => description.split(' ').length } },
 * };
 */
export interface HgExtension {
  summary?: string;
  commands?: Record<string, ExtensionCommand>;
  revsetPredicates?: Record<
    string,
    { summary: string; test(changeset: ChangesetSummary, args: Text[], repo: InstantQueries): unknown }
  >;
  templateKeywords?: Record<
    string,
    { summary: string; value(changeset: ChangesetSummary, repo: InstantQueries): string | number | boolean | string[] }
  >;
}
