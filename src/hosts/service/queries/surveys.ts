/** The queries that look across a whole repository. */
import { toReadableText, toText } from '../../../foundation/base/bytes';
import { ascending, getOrAdd, range } from '../../../foundation/base/collections';
import type { ByteString } from '../../../foundation/base/types';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { branchesOf } from '../../../repository/names/branches';
import { Repository } from '../../../repository/repository';
import { hiddenRevs } from '../../../repository/obsolescence/visibility';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';
import { causesIn, knownLoss, PartialReading, reportOf } from './damage-reports';
import { identify } from './describe';
import { unreadSettings } from './open-for-queries';
import type { Activity, Overview } from './query-types';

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
