/** The searches of changesets and of files, whole or in steps. */
import { toText } from '../../../foundation/base/bytes';
import { attempt } from '../../../foundation/base/errors';
import { words } from '../../../foundation/base/strings';
import type { ByteString, RepoPath, Rev } from '../../../foundation/base/types';
import { quoteRevset } from '../../../languages/revset/parser';
import { keywordTest } from '../../../languages/revset/predicates/metadata';
import type { Context } from '../../../repository/changesets/context';
import { forgetDamage, readPastDamage } from '../../../repository/integrity/damage';
import { isKnownSymbol, resolveSymbol } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { isRevset, textOfSearch } from './arguments';
import { briefOf } from './brief';
import { causesIn, knownLoss, PartialReading, reportOf } from './damage-reports';
import { summarize } from './describe';
import { type LineMatcher, lineMatcher, reportUnreadable } from './line-matches';
import { checkCount, pageOf, positionAfter, USUAL_PAGE } from './paging';
import type {
  ChangesetBrief,
  FileSearchQuery,
  FileSearchStep,
  GrepMatch,
  GrepPage,
  GrepQuery,
  SearchQuery,
  SearchStep,
  UnreadableFile,
} from './query-types';

/** A step ends at the first of these limits, so that other queries need not wait long for the worker. */
const STEP = { matches: 100, changesets: 2000, files: 200, bytes: 2_000_000 };

const isName = (repo: Repository, text: ByteString) => attempt(() => isKnownSymbol(repo, text), 'AMBIGUOUS_REVISION');

/** A search that is no revset finds the changeset of that name, then those with its words. */
export function searchRevset(repo: Repository, search: ByteString): ByteString {
  if (isRevset(search)) return search;
  const matching = words(search)
    .map((word) => `keyword(${quoteRevset(word)})`)
    .join(' and ');
  const byWords = `reverse(all()) and (${matching || 'all()'})`;
  return isName(repo, search) ? `${quoteRevset(search)} or ${byWords}` : byWords;
}

export function searchChangesets(repo: Repository, query: SearchQuery | undefined): SearchStep<ChangesetBrief> {
  const text = textOfSearch(query);
  const start = query?.cursor ?? 0;
  checkCount('cursor', start);
  forgetDamage(repo, 'search');
  const named = isName(repo, text) ? resolveSymbol(repo, text) : undefined;
  const tests = words(text).map((word) => keywordTest(word, repo));
  const hasWords = (rev: Rev) =>
    readPastDamage(repo, 'search', () => {
      const context = repo.context(rev);
      return tests.every((test) => test(context));
    });
  const found = named === undefined || start ? [] : [named];
  const end = Math.min(start + STEP.changesets, repo.length);
  let done = start;
  for (; done < end && found.length < STEP.matches; done++) {
    const rev = repo.length - 1 - done;
    if (rev !== named && repo.isVisible(rev) && hasWords(rev)) found.push(rev);
  }
  return {
    items: found.map((rev) => briefOf(summarize(repo, rev))),
    ...positionAfter(done, repo.length),
    ...reportOf(knownLoss(repo), ...causesIn(repo, 'search', 'tags', 'bookmarks', 'markers')),
  };
}

/** Gathers what a query finds in one file after another. */
class FileSearch {
  readonly matches: GrepMatch[] = [];
  readonly unreadable: UnreadableFile[] = [];
  bytesRead = 0;

  constructor(
    private readonly context: Context,
    private readonly matchesIn: LineMatcher,
  ) {}

  add(path: RepoPath, most?: number): void {
    const reading = new PartialReading();
    const data = reading.read(() => this.context.file(path).data());
    if (reading.cause) this.unreadable.push({ path: toText(path), error: toText(reading.cause) });
    if (!data) return;
    this.bytesRead += data.length;
    for (const match of this.matchesIn(toText(path), data, most)) this.matches.push(match);
  }
}

export function grep(context: Context, query: GrepQuery): GrepPage {
  const search = new FileSearch(context, lineMatcher(query));
  // One match past the page tells that there are more.
  const wanted = (query.offset ?? 0) + (query.limit ?? USUAL_PAGE) + 1;
  for (const path of context.paths()) {
    if (search.matches.length >= wanted) break;
    search.add(path, wanted - search.matches.length);
  }
  return { ...pageOf(search.matches, query, USUAL_PAGE, (match) => match), ...reportUnreadable(search.unreadable) };
}

export function searchFiles(context: Context, query: FileSearchQuery): FileSearchStep {
  const search = new FileSearch(context, lineMatcher(query));
  const start = query.cursor ?? 0;
  checkCount('cursor', start);
  const paths = context.paths();
  const end = Math.min(start + STEP.files, paths.length);
  let done = start;
  for (; done < end && search.matches.length < STEP.matches && search.bytesRead < STEP.bytes; done++)
    search.add(paths[done]!);
  return { items: search.matches, ...positionAfter(done, paths.length), ...reportUnreadable(search.unreadable) };
}
