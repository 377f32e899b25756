/** Searches the changesets' descriptions, users and file names. Each step reads one piece, the newest first. */
import { toHex, toText } from '../../../../foundation/base/bytes';
import { NULL_REV, type Rev, type Text } from '../../../../foundation/base/types';
import { textOfSearch } from '../../queries/arguments';
import { firstLine } from '../../queries/brief';
import { checkCount, positionAfter } from '../../queries/paging';
import type { ChangesetBrief, Damage, SearchQuery, SearchStep } from '../../queries/query-types';
import { numberInKey, type SearchRun, SHORT_NODE_SIZE, type StoredBrief } from '../format';
import { type Frame, parseFrame } from '../frames';
import { searchWords, unpackNames } from '../search-words';
import { recordsOfPiece } from '../table';
import { findName } from './revisions';
import { NeedsEngine, type Site } from './site';
import { fetchAhead } from './steps';

function matchesIn(
  start: Rev,
  { label: run, parts: [shortNodes] }: Frame<SearchRun>,
  wanted: Text[],
): [Rev, StoredBrief][] {
  const found: [Rev, StoredBrief][] = [];
  let time = 0;
  for (const [at, description] of run.headlines.entries()) {
    time += run.timeSteps[at]!;
    const user = run.users[at]!;
    const files = unpackNames(run.files[at]!).join(' ');
    const searched = `${description} ${user} ${run.words[at]} ${files}`.toLowerCase();
    if (!wanted.every((word) => searched.includes(word))) continue;
    const node = toHex(shortNodes!, at * SHORT_NODE_SIZE, (at + 1) * SHORT_NODE_SIZE);
    const date = { time, offset: run.offsets[at]! };
    const closesBranch = run.closing.includes(at);
    found.push([start + at, { node, user, date, description, branch: run.branches[at]!, closesBranch }]);
  }
  return found;
}

async function namedBy(site: Site, text: Text): Promise<Rev | undefined> {
  const found = await findName(site, text);
  if (found === NULL_REV) throw new NeedsEngine();
  return found === 'ambiguous' ? undefined : found;
}

async function readStep(site: Site, step: number) {
  const pieces = (await site.pieces.read(site.table('search').pieces())).map(([, ref]) => ref).reverse();
  fetchAhead(pieces, step, (ref) => site.pieces.get(ref));
  const rows = step < pieces.length ? await site.pieces.read(recordsOfPiece(pieces[step]!)) : [];
  const runs = rows.map(([key, value]) => ({ start: numberInKey(key), run: parseFrame<SearchRun>(value) }));
  return { runs, position: positionAfter(step + 1, pieces.length) };
}

export async function search(site: Site, query?: SearchQuery): Promise<SearchStep<ChangesetBrief>> {
  const text = toText(textOfSearch(query));
  const step = query?.cursor ?? 0;
  checkCount('cursor', step);
  const [history, named, read] = await Promise.all([site.history(), namedBy(site, text), readStep(site, step)]);
  const found = read.runs.flatMap(({ start, run }) => matchesIn(start, run, searchWords(text))).reverse();
  const items = found.filter(([rev]) => rev !== named).map(([rev, brief]) => history.label(rev, brief));
  for (const { node, rev } of items) site.knownRevs.set(node, rev);
  if (named !== undefined && !step) {
    const record = await site.logRecord(named);
    items.unshift(history.label(named, { ...record, description: firstLine(record.description) }));
  }
  const [cause] = read.runs.flatMap(({ run }) => run.label.error ?? []);
  const skipped = cause && { error: `some changesets could not be searched: ${cause}` };
  return { items, ...read.position, ...history.damage, ...skipped };
}

export async function searchAll(site: Site, text: Text): Promise<{ revs: Rev[] } & Damage> {
  if (!searchWords(text).length) throw new NeedsEngine();
  const steps = [await search(site, { text })];
  while (steps.at(-1)!.next) steps.push(await search(site, { text, cursor: steps.at(-1)!.next }));
  const revs = steps.flatMap(({ items }) => items.map(({ rev }) => rev));
  return { revs, error: steps.find(({ error }) => error)?.error };
}
