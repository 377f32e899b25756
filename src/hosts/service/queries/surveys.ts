/** The queries that look across a whole repository. */
import { fromText, toReadableText, toText } from '../../../foundation/base/bytes';
import { ascending, getOrAdd, range } from '../../../foundation/base/collections';
import { attempt, HgError } from '../../../foundation/base/errors';
import { compileRegExp, escapeRegExp } from '../../../foundation/base/regexp';
import { words } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { isBinary } from '../../../foundation/kernel/texts';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { branchesOf } from '../../../repository/names/branches';
import { TextSearch } from '../../../repository/files/content-search';
import { Context } from '../../../repository/changesets/context';
import { isKnownSymbol } from '../../../repository/names/names';
import { Repository } from '../../../repository/repository';
import { hiddenRevs } from '../../../repository/obsolescence/visibility';
import { quoteRevset } from '../../../languages/revset/parser';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';
import { causesIn, knownLoss, PartialReading, reportOf } from './damage-reports';
import { decoderFor, identify } from './describe';
import { unreadSettings } from './open-for-queries';
import { type Activity, type GrepMatch, type GrepQuery, type Overview, type UnreadableFile } from './query-types';

const LONGEST_EXCERPT = 160;
/** A clock that was far off must not stretch the chart. */
const MOST_MONTHS = 12 * 40;

export function overview(repo: Repository): Overview {
  const rev = bookmarksOf(repo).get('@') ?? branchesOf(repo).get(DEFAULT_BRANCH)?.tip ?? repo.tip;
  const listing = new PartialReading();
  const paths = listing.read(() => repo.context(rev).paths()) ?? [];
  const readme = paths
    .filter((path) => /^readme(\.\w+)?$/i.test(path))
    .sort((left, right) => Number(/\.md$/i.test(right)) - Number(/\.md$/i.test(left)))[0];
  const setting = (name: 'name' | 'description' | 'contact') => toReadableText(repo.ui.config.value(`web.${name}`));
  return {
    name: setting('name'),
    description: setting('description'),
    contact: setting('contact'),
    changesetCount: repo.length - hiddenRevs(repo).size,
    main: identify(repo, rev),
    readme: readme && toText(readme),
    ...reportOf(
      knownLoss(repo),
      unreadSettings(repo),
      ...causesIn(repo, 'branches', 'bookmarks', 'markers'),
      listing.cause && `the files cannot be listed: ${listing.cause}`,
    ),
  };
}

/** A search with a call or `::` in it is a revset already. Any other finds the changeset of that name, then those with its words. */
export function searchRevset(repo: Repository, search: ByteString): ByteString {
  if (/\w\(|::/.test(search)) return search;
  const matching = words(search)
    .map((word) => `keyword(${quoteRevset(word)})`)
    .join(' and ');
  const byWords = `reverse(all()) and (${matching || 'all()'})`;
  const isName = attempt(() => isKnownSymbol(repo, search), 'AMBIGUOUS_REVISION');
  return isName ? `${quoteRevset(search)} or ${byWords}` : byWords;
}

export function grep(
  context: Context,
  { text, isPattern, encoding }: GrepQuery,
  most: number,
): { matches: GrepMatch[]; unreadable: UnreadableFile[] } {
  const source = isPattern ? fromText(text) : escapeRegExp(fromText(text));
  // A capital letter makes the search mind case. One in an escape, such as `\S`, does not.
  const hasCapital = /[A-Z]/.test(isPattern ? text.replace(/\\./gs, '') : text);
  const pattern = compileRegExp(
    `(?m${hasCapital ? '' : 'i'})${source}`,
    '',
    (reason) => new HgError('INPUT', `invalid pattern: ${reason}`),
  );
  const decode = decoderFor(encoding);
  const matches: GrepMatch[] = [];
  const unreadable: UnreadableFile[] = [];
  for (const path of context.paths()) {
    const reading = new PartialReading();
    const data = reading.read(() => context.file(path).data());
    if (reading.cause) unreadable.push({ path: toText(path), error: toText(reading.cause) });
    if (!data || isBinary(data)) continue;
    for (const { number, text: line, start, end } of new TextSearch(data, pattern).lines) {
      const before = decode(line.slice(0, start)).slice(-LONGEST_EXCERPT);
      const match = decode(line.slice(start, end)).slice(0, LONGEST_EXCERPT);
      const after = decode(line.slice(end)).slice(0, LONGEST_EXCERPT);
      matches.push({ path: toText(path), line: number, parts: [before, match, after] });
      if (matches.length > most) return { matches, unreadable };
    }
  }
  return { matches, unreadable };
}

export function activity(repo: Repository): Activity {
  const months = new Map<ByteString, number[]>();
  const reading = new PartialReading();
  for (const rev of repo.revs()) {
    const record = reading.read(() => repo.changelog.record(rev));
    const moment = new Date((record ? record.date.time - record.date.offset : NaN) * 1000);
    if (moment.getTime() >= 0)
      getOrAdd(months, record!.user.replace(/\s*<.*/s, '') || record!.user, () => []).push(
        moment.getUTCFullYear() * 12 + moment.getUTCMonth(),
      );
  }
  const all = [...new Set([...months.values()].flat())].sort(ascending);
  const last = all.at(-1) ?? -1;
  const first = all.find((month) => month > last - MOST_MONTHS) ?? 0;
  const authors = Array.from(months, ([name, own]) => {
    const counts = range(first, last + 1).fill(0);
    for (const month of own) counts[Math.max(month - first, 0)]!++;
    return { name: toReadableText(name), total: own.length, counts };
  });
  return {
    months: range(first, last + 1).map(
      (month) => `${Math.floor(month / 12)}-${String((month % 12) + 1).padStart(2, '0')}`,
    ),
    authors: authors.sort((left, right) => right.total - left.total),
    ...reportOf(
      knownLoss(repo),
      ...causesIn(repo, 'markers'),
      reading.cause && `some changesets are not counted: ${reading.cause}`,
    ),
  };
}
