/** The log, and single changesets. */
import { descending, range, RecentCache } from '../../../../foundation/base/collections';
import type { Rev, Text } from '../../../../foundation/base/types';
import { ancestors, onlyIn } from '../../../../repository/graph/graph';
import { isRevset } from '../../queries/arguments';
import { type GraphLanes, lanesAmong } from '../../queries/graph-lanes';
import { pageOf, USUAL_PAGE } from '../../queries/paging';
import type { ChangesetDetail, ChangesetSummary, Damage, LogQuery, Page, Revision } from '../../queries/query-types';
import { searchAll } from './message-search';
import { resolve } from './revisions';
import { NeedsEngine, type Site } from './site';

const MOST_KEPT_LISTS = 4;

interface List extends Damage {
  revs: Rev[];
  lanes?: GraphLanes;
}

export async function summarize(site: Site, rev: Rev): Promise<ChangesetSummary> {
  const [history, record] = await Promise.all([site.history(), site.logRecord(rev)]);
  const parents = history.parents(rev).map((parent, side) => ({ rev: parent, node: record.parents[side]! }));
  for (const parent of parents) site.knownRevs.set(parent.node, parent.rev);
  return { ...history.label(rev, record), parents, phase: record.phase };
}

export async function changeset(site: Site, revision?: Revision): Promise<ChangesetDetail> {
  const rev = await resolve(site, revision);
  const identify = async (child: Rev) => ({ rev: child, node: (await site.logRecord(child)).node });
  const [summary, { files, links, extra }, children] = await Promise.all([
    summarize(site, rev),
    site.changeRecord(rev),
    site.history().then((history) => Promise.all(history.children(rev).map(identify))),
  ]);
  return { ...summary, children, files, links, extra };
}

/** Only the revsets that the viewer's own links have. */
async function evaluate(site: Site, revset: Text): Promise<Rev[]> {
  const [, reversed] = /^reverse\((.*)\)$/.exec(revset) ?? [];
  if (reversed) return (await evaluate(site, reversed)).reverse();
  const [, first] = /^([\w.]+):$/.exec(revset) ?? [];
  if (first) return range(await resolve(site, first), site.length);
  const [, last] = /^::([\w.]+)$/.exec(revset) ?? [];
  if (last) {
    const [history, rev] = await Promise.all([site.history(), resolve(site, last)]);
    return [...ancestors(history, [rev])].reverse();
  }
  const [, head, base] = /^only\(([^\s,()]+), ?([^\s,()]+)\)$/.exec(revset) ?? [];
  if (!head) throw new NeedsEngine();
  const [history, headRev, baseRev] = await Promise.all([site.history(), resolve(site, head), resolve(site, base)]);
  return onlyIn(history, [headRev], [baseRev]);
}

async function choose(site: Site, { revs, search }: LogQuery): Promise<List> {
  if (search && !isRevset(search)) return searchAll(site, search);
  const revset = search?.trim() || revs;
  return { revs: revset ? await evaluate(site, revset) : range(0, site.length).reverse() };
}

/** Answers `log`. Scrolling asks for page after page of the same list, so the last few are kept. */
export class Logs {
  private readonly recent = new RecentCache<string, List>(MOST_KEPT_LISTS);

  constructor(private readonly site: Site) {}

  private async list(query: LogQuery): Promise<List> {
    const key = JSON.stringify([query.revs, query.search, !!query.graph]);
    const known = this.recent.get(key);
    if (known) return known;
    const list = await choose(this.site, query);
    if (query.graph) list.revs.sort(descending);
    return this.recent.set(key, list);
  }

  async page(query: LogQuery = {}): Promise<Page<ChangesetSummary>> {
    const { site } = this;
    const list = await this.list(query);
    const { revs } = list;
    const { items: pending, total } = pageOf(revs, query, USUAL_PAGE, (rev) => summarize(site, rev));
    const [history, items] = await Promise.all([site.history(), Promise.all(pending)]);
    if (query.graph) {
      list.lanes ??= lanesAmong(history, revs);
      const offset = query.offset ?? 0;
      for (const [at, row] of list.lanes.rows(offset, offset + items.length).entries()) items[at]!.graph = row;
    }
    return { items, total, ...history.damage, ...(list.error && { error: list.error }) };
  }
}
