/** The three ways in which `grep` searches the selected changesets. */
import { NO_BYTES } from '../../../foundation/base/bytes';
import { RecentCache } from '../../../foundation/base/collections';
import { attempt } from '../../../foundation/base/errors';
import type { PythonRegExp } from '../../../foundation/base/regexp';
import type { RepoPath } from '../../../foundation/base/types';
import { isBinary } from '../../../foundation/kernel/texts';
import type { Matcher } from '../../../foundation/match/matcher';
import type { Context } from '../../../repository/changesets/context';
import { TextSearch } from '../../../repository/files/content-search';
import { borrowData, versionKey } from '../../../repository/files/file-version';
import type { Hit } from './grep-output';

const REMEMBERED_BYTES = 16 << 20;
/** What a remembered search is taken to cost beside its text. */
const ENTRY_OVERHEAD = 1024;

interface Searched {
  search: TextSearch;
  isBinary: boolean;
}

export class HistorySearch {
  isFound = false;
  /** A file version is met in many changesets, but searched once. */
  private readonly known = new RecentCache<string, Searched>(
    REMEMBERED_BYTES,
    ({ search }) => search.size + ENTRY_OVERHEAD,
  );
  /** For `inFirstMatchingVersions`: the files that have matched, under each name they had. */
  private readonly finished = new Set<RepoPath>();

  constructor(
    private readonly pattern: PythonRegExp,
    private readonly report: (hit: Hit) => void,
    private readonly options: { filesWithMatches?: boolean; follow?: boolean },
  ) {}

  inAllFiles(context: Context, matcher: Matcher): void {
    const paths = context.paths(matcher);
    // A working file that cannot be read ends the search before anything is shown.
    const candidates = context.isWorking
      ? paths.filter((path) => this.searched(context, path).search.lines.length)
      : paths;
    for (const path of candidates) this.inFile(context, path);
  }

  /** Finds the matching lines that the changeset added or removed. */
  inChanges(context: Context, paths: RepoPath[]): void {
    for (const path of paths) {
      // The older text is read first, as the newer one is a delta from it.
      const before = this.searched(context.p1, this.earlierName(context, path));
      const { search, isBinary: inBinary } = this.searched(context, path);
      for (const [change, line] of this.toReport(search.changesSince(before.search)))
        this.report({ context, path, line, change, inBinary });
    }
  }

  /** Searches a file only until one of its versions has matched. */
  inFirstMatchingVersions(context: Context, paths: RepoPath[]): void {
    for (const path of paths) {
      const earlierName = this.earlierName(context, path);
      if (this.finished.has(path) || this.inFile(context, path)) this.finished.add(path).add(earlierName);
    }
  }

  /** When following, a copy continues its source. */
  private earlierName(context: Context, path: RepoPath): RepoPath {
    return (this.options.follow && context.file(path).copiedFrom()) || path;
  }

  /** Returns whether a line matched. */
  private inFile(context: Context, path: RepoPath): boolean {
    const { search, isBinary: inBinary } = this.searched(context, path);
    for (const line of this.toReport(search.lines)) this.report({ context, path, line, change: '', inBinary });
    return search.lines.length > 0;
  }

  private toReport<Found>(found: Found[]): Found[] {
    this.isFound ||= found.length > 0;
    return this.options.filesWithMatches ? found.slice(0, 1) : found;
  }

  private searched(context: Context, path: RepoPath): Searched {
    if (!context.has(path)) return { search: new TextSearch(NO_BYTES, this.pattern), isBinary: false };
    const file = context.file(path);
    const search = () => {
      const data = attempt(() => borrowData(file), 'ENOENT', 'CENSORED');
      if (!data && !context.isWorking) context.repo.ui.warn(`cannot search in censored file: ${path}:${context.rev}\n`);
      return { search: new TextSearch(data ?? NO_BYTES, this.pattern), isBinary: !!data && isBinary(data) };
    };
    return context.isWorking ? search() : this.known.getOrAdd(versionKey(file), search);
  }
}
