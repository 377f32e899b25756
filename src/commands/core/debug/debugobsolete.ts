import { fromHex, toByteString } from '../../../foundation/base/bytes';
import { formatDate } from '../../../foundation/base/date-format';
import { HgError } from '../../../foundation/base/errors';
import { parseInteger, quote } from '../../../foundation/base/strings';
import { asNode, type ByteString, type NodeId } from '../../../foundation/base/types';
import { byKey } from '../../../foundation/base/collections';
import { queryRevs } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { Collection, DateValue, Item, listOf } from '../../../languages/template/values';
import {
  addMarkers,
  keepOnlyMarkers,
  ownMarkers,
  relevantMarkers,
  sortMarkers,
} from '../../../repository/obsolescence/marker-writes';
import { isEvolutionEnabled, markersOf, obsoleteRevs } from '../../../repository/obsolescence/obsolescence';
import type { Repository } from '../../../repository/repository';
import { type Marker, USES_SHA256 } from '../../../repository/store/obsstore';
import { transact } from '../../../repository/transactions/transaction';
import { currentDate, requireUser } from '../../../repository/workdir/identity';
import { defineCommand, flag, integer, list, text, type Values } from '../../framework/command';
import { dateFrom } from '../../framework/commit-options';
import { templateOption } from '../../framework/common-options';

const OPTIONS = {
  flags: integer('', 'NUM', "the new marker's flags"),
  recordParents: flag('', 'record the parents of the obsolete changeset'),
  rev: list('r', 'REV', 'list only the markers that concern these changesets'),
  exclusive: flag('', 'and no other changesets'),
  index: flag('', 'number the markers'),
  delete: list('', 'NUM', 'delete the markers with these numbers'),
  date: text('d', 'DATE', 'record this date'),
  user: text('u', 'USER', 'record this user'),
  ...templateOption,
};

type Options = Values<typeof OPTIONS>;

/** The changeset need not be in the repository, so it cannot be looked up. */
function parseNode(given: ByteString): NodeId {
  if (!/^[\da-f]{40}$/i.test(given))
    throw new HgError('INPUT', 'changeset references must be full hexadecimal node identifiers');
  return asNode(given.toLowerCase());
}

function parentsOf(repo: Repository, node: NodeId): NodeId[] {
  const rev = repo.unfiltered.findRev(node);
  if (rev === undefined) throw new HgError('ABORT', 'cannot used --record-parents on unknown changesets');
  return repo.context(rev).parents.map((parent) => parent.node);
}

async function createMarker(repo: Repository, args: ByteString[], options: Options): Promise<void> {
  const { ui } = repo;
  if (options.rev.length) throw new HgError('INPUT', 'cannot select revision when creating marker');
  const user = ui.encoding.fromLocal(options.user || (await requireUser(ui)));
  const successors = args.slice(1).map(parseNode);
  const obsoleteCount = obsoleteRevs(repo).size;
  await transact(repo, 'debugobsolete', (transaction) => {
    const date = dateFrom(ui, options.date) ?? currentDate(ui);
    const predecessor = parseNode(args[0]!);
    const parents = options.recordParents ? parentsOf(repo, predecessor) : undefined;
    const flags = Number(options.flags ?? 0);
    if (flags & USES_SHA256)
      throw new HgError('ABORT', `bad obsmarker input: b${quote(toByteString(fromHex(predecessor)))}`);
    if (successors.includes(predecessor))
      throw new HgError('ABORT', `bad obsmarker input: in-marker cycle with ${predecessor}`);
    if (!isEvolutionEnabled(ui.config))
      throw new HgError('ABORT', 'creating obsolete markers is not enabled on this repo');
    const metadata = new Map([['user', user]]);
    addMarkers(repo, transaction, [{ predecessor, successors, flags, date, parents, metadata }]);
    transaction.reports.push(() => {
      if (transaction.hookArguments.new_obsmarkers) ui.status('1 new obsolescence markers\n');
      if (obsoleteRevs(repo).size > obsoleteCount) ui.status('obsoleted 1 changesets\n');
    });
  });
}

async function deleteMarkers(repo: Repository, given: ByteString[]): Promise<void> {
  const wrong = given.find((word) => parseInteger(word) === undefined);
  if (wrong !== undefined)
    throw new HgError('INPUT', `invalid index value: b${quote(wrong)}`, 'use integers for indices');
  const doomed = new Set(given.map(parseInteger));
  const { all } = markersOf(repo);
  const kept = all.filter((_, index) => !doomed.has(index));
  await keepOnlyMarkers(repo, kept);
  repo.ui.write(`deleted ${all.length - kept.length} obsolescence markers\n`);
}

const describeMetadata = ({ metadata }: Marker) =>
  [...metadata]
    .sort(byKey)
    .map(([key, value]) => `${quote(key)}: ${quote(value)}`)
    .join(', ');

function metadataValue(marker: Marker): Collection {
  const pairs = [...marker.metadata].sort(byKey);
  const items = pairs.map(([key, value]) => new Item(value, { fields: { key, value } }));
  return new Collection(() => items, { keys: pairs.map(([key]) => key), show: () => describeMetadata(marker) });
}

function describeMarker(marker: Marker): ByteString {
  const { predecessor, successors, flags, parents, date } = marker;
  const recordedParents = parents ? [`{${parents.join(', ')}}`] : [];
  const parts = [predecessor, ...successors, flags.toString(16).toUpperCase(), ...recordedParents];
  return `${parts.join(' ')} (${formatDate(date)}) {${describeMetadata(marker)}}\n`;
}

async function listMarkers(repo: Repository, options: Options): Promise<void> {
  const { all } = markersOf(repo);
  const nodes = Array.from(queryRevs(repo, options.rev), (rev) => repo.node(rev));
  const find = options.exclusive ? ownMarkers : relevantMarkers;
  const chosen = new Set(options.rev.length ? find(repo, nodes) : all);
  const inOrder = options.rev.length && !options.index ? sortMarkers(chosen) : all;
  const formatter = await openFormatter(repo.ui, repo, 'debugobsolete', options.template);
  for (const [index, marker] of inOrder.entries()) {
    if (!chosen.has(marker)) continue;
    const fields = {
      index: options.index ? index : undefined,
      prednode: marker.predecessor,
      succnodes: listOf(marker.successors, 'node'),
      flag: marker.flags,
      parentnodes: marker.parents && listOf(marker.parents, 'node'),
      date: new DateValue(marker.date),
      metadata: metadataValue(marker),
    };
    formatter.item({ fields }, () => `${options.index ? `${index} ` : ''}${describeMarker(marker)}`);
  }
  formatter.end();
}

export default defineCommand({
  usage: '[OBSOLETED [REPLACEMENT]...]',
  summary: 'list, make or delete obsolescence markers',
  help: `With whole hashes, records that the first changeset was replaced by the others, or pruned if there are none. That
  needs experimental.evolution. Without them, lists the markers.`,
  options: OPTIONS,
  run({ repo, args, options }) {
    if (options.delete.length) return deleteMarkers(repo, options.delete);
    return args.length ? createMarker(repo, args, options) : listMarkers(repo, options);
  },
});
