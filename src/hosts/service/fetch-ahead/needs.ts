/** What each query and command will read. A wrong guess costs only time, as the engine fetches whatever it lacks. */
import { fromText } from '../../../foundation/base/bytes';
import { pathBelow } from '../../../foundation/base/paths';
import type { ByteString, Rev } from '../../../foundation/base/types';
import type { Impatient } from '../../../foundation/vfs/static/not-here-yet';
import { querySingle } from '../../../languages/revset/query';
import type { Repository } from '../../../repository/repository';
import type { Manifest } from '../../../repository/store/manifest';
import { USUAL_PAGE } from '../queries/paging';
import type { DiffQuery, LogQuery, RepoQueries, Revision, Stepping } from '../queries/query-types';
import { Fetcher, type Version } from './fetcher';

const FIRST_BATCH = 24;
/** About what one step of a search reads. */
const SEARCHED_CHANGESETS = 2000;

/** The fields that tell what a query reads. */
type Fields = Pick<DiffQuery, 'rev' | 'base' | 'paths'> & LogQuery & Stepping & { path?: string };
/** `answer` runs the query. */
type Need = (fetcher: Fetcher, fields: Fields, answer: () => unknown) => Promise<unknown>;

const revOf = ({ repo }: Fetcher, name: Revision = 'tip'): Rev => querySingle(repo, fromText(String(name))).rev;
const pageEnd = ({ offset = 0, limit = USUAL_PAGE }: Fields) => offset + limit;

async function manifestAt(fetcher: Fetcher, { rev }: Fields): Promise<Manifest> {
  const [manifest] = await fetcher.manifests([revOf(fetcher, rev)]);
  return manifest!;
}

/** The file's index does not wait for the manifest. */
async function versionAt(fetcher: Fetcher, fields: Fields): Promise<Version | undefined> {
  const path = fromText(fields.path ?? '');
  const [manifest] = await Promise.all([manifestAt(fetcher, fields), fetcher.indexes([path])]);
  return manifest.get(path);
}

async function file(fetcher: Fetcher, fields: Fields): Promise<void> {
  const version = await versionAt(fetcher, fields);
  if (version) await fetcher.files([version]);
}

async function fileLog(fetcher: Fetcher, fields: Fields): Promise<void> {
  const version = await versionAt(fetcher, fields);
  if (version) await fetcher.history(version, pageEnd(fields), false);
}

async function annotate(fetcher: Fetcher, fields: Fields): Promise<void> {
  const version = await versionAt(fetcher, fields);
  if (version) await fetcher.history(version, Infinity, true);
}

async function diff(fetcher: Fetcher, fields: Fields): Promise<void> {
  const { changelog } = fetcher.repo;
  const target = revOf(fetcher, fields.rev);
  const base = fields.base === undefined ? changelog.index.p1(target) : revOf(fetcher, fields.base);
  const folders = fields.paths?.map(fromText);
  const isChosen = (path: ByteString) => folders?.some((folder) => pathBelow(folder, path) !== undefined) ?? true;
  await fetcher.changesets([base, target]);
  // The changeset names its files, so their indexes do not wait for the manifests.
  const named = changelog.record(target).files.filter(isChosen).slice(0, pageEnd(fields));
  const [[older, newer]] = await Promise.all([fetcher.manifests([base, target]), fetcher.indexes(named)]);
  const changes = older!.changesTo(newer!).filter(({ path }) => isChosen(path));
  // Any added file may be a copy, also one beyond the page.
  const read = changes.filter(({ before }, at) => !before || (at >= (fields.offset ?? 0) && at < pageEnd(fields)));
  await fetcher.files(read.flatMap(({ before, after }) => [before ?? [], after ?? []].flat()));
}

/** A search stops once it has found enough, so its files come in growing batches until it can be answered. */
async function searchFiles(fetcher: Fetcher, fields: Fields, answer: () => unknown): Promise<void> {
  const waiting = (await manifestAt(fetcher, fields)).entriesBelow('').slice(fields.cursor);
  for (let size = FIRST_BATCH; waiting.length && !fetcher.isHere(answer); size *= 2)
    await fetcher.files(waiting.splice(0, size));
}

function newestChangesets(fetcher: Fetcher, skipped: number, count: number): Promise<void> {
  const { length } = fetcher.repo;
  return fetcher.changesetRun(length - skipped - count, length - skipped);
}

const allChangesets = (fetcher: Fetcher) => fetcher.changesetRun(0, Infinity);

async function log(fetcher: Fetcher, { search, revs, offset = 0, limit = USUAL_PAGE }: Fields): Promise<void> {
  if (search) await allChangesets(fetcher);
  else if (!revs) await newestChangesets(fetcher, offset, limit);
}

const QUERY_NEEDS: Partial<Record<keyof RepoQueries, Need>> = {
  overview: manifestAt,
  tree: manifestAt,
  paths: manifestAt,
  changeset: (fetcher, { rev }) => fetcher.changesets([revOf(fetcher, rev)]),
  log,
  search: (fetcher, { cursor = 0 }) => newestChangesets(fetcher, cursor, SEARCHED_CHANGESETS),
  activity: allChangesets,
  file,
  fileLog,
  briefFileLog: fileLog,
  annotate,
  diff,
  internals: diff,
  grep: searchFiles,
  searchFiles,
};

export async function fetchForQuery(
  repo: Repository,
  source: Impatient,
  [name, argument]: [name: keyof RepoQueries, argument: unknown],
  answer: () => unknown,
): Promise<void> {
  const fetcher = new Fetcher(repo, source);
  const fields = (typeof argument === 'object' && argument ? argument : { rev: argument }) as Fields;
  await fetcher.basics();
  await QUERY_NEEDS[name]?.(fetcher, fields, answer);
}

/** The value after one of these flags. Other ways to give it are rare, and the command then fetches for itself. */
function optionIn(args: string[], ...flags: string[]): string | undefined {
  const at = args.findIndex((argument) => flags.includes(argument));
  return at < 0 ? undefined : args[at + 1];
}

async function commandNeeds(fetcher: Fetcher, [name, ...args]: readonly string[]): Promise<void> {
  const rev = optionIn(args, '-r', '--rev');
  const change = name === 'export' ? (rev ?? args.at(-1)) : optionIn(args, '-c', '--change');
  if (name === 'clone' || name === 'verify') await fetcher.everything();
  else if (name === 'archive' && rev) await fetcher.files((await manifestAt(fetcher, { rev })).entriesBelow(''));
  else if ((name === 'export' || name === 'diff') && change) await diff(fetcher, { rev: change, limit: Infinity });
  else if (name === 'annotate' && rev) await annotate(fetcher, { rev, path: args.at(-1) });
  else if (name === 'cat' && rev) await file(fetcher, { rev, path: args.at(-1) });
}

export async function fetchForCommand(repo: Repository, source: Impatient, args: readonly string[]): Promise<void> {
  const fetcher = new Fetcher(repo, source);
  await fetcher.basics();
  await commandNeeds(fetcher, args);
}
