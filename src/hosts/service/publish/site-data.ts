/** Turns a repository into the files of a site's `repo` folder. */
import type { Bytes } from '../../../foundation/base/bytes';
import { range } from '../../../foundation/base/collections';
import type { ByteString } from '../../../foundation/base/types';
import { piecesOf, randomAccessTo } from '../../../foundation/codec/byte-reader';
import { Config } from '../../../foundation/config/config';
import { changegroupPart } from '../../../operations/exchange/make-changegroup';
import { Receiver } from '../../../operations/exchange/receiver';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { branchesOf } from '../../../repository/names/branches';
import { readLayout } from '../../../repository/layout';
import { advancePhase, moveBookmarks } from '../../../repository/names/name-writes';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import { Repository } from '../../../repository/repository';
import { tagsOf } from '../../../repository/names/tags';
import { createRepositoryFiles, requirementsFor } from '../../../repository/store/format';
import { Ui } from '../../../foundation/ui/ui';
import { Folder } from '../../../foundation/vfs/folder';
import { OverlayVfs } from '../../../foundation/vfs/overlay-vfs';
import {
  answerKey,
  hashOfPiece,
  isInShard,
  pathOfPiece,
  PIECE_SIZE,
  shardOf,
  SITE_INDEX,
  SITE_VERSION,
  type SiteFiles,
  type SiteIndex,
} from '../../../foundation/vfs/static/site-format';
import { openRepository } from '../../../repository/open-repository';
import { beginTransaction } from '../../../repository/transactions/transaction';
import { openForQueries } from '../queries/open-for-queries';
import { QUERIES } from '../queries/queries';

const FILES_PER_SHARD = 400;
/** These two must match the viewer's first queries, or their published answers go unused. */
const FIRST_PAGE = { offset: 0, limit: 100, graph: true };
const README_BYTES = 100_000;

/** A new store with only what a peer would get. The same history gives the same bytes, and a longer one appends to them. */
async function rebuild(served: Repository): Promise<Repository> {
  const ui = new Ui(served.ui.host, served.ui.output, new Config());
  ui.isQuiet = true;
  ui.config.set('format', 'revlog-compression', 'zlib');
  const hg = new Folder(new OverlayVfs(), '/site/.hg');
  createRepositoryFiles(hg, requirementsFor(ui.config));
  const repo = await openRepository(ui, readLayout(hg.vfs, '/site'), {
    whyReadOnly: 'it is published',
    storesCaches: true,
  });
  const transaction = beginTransaction(repo);
  const revs = [...served.revs()];
  await new Receiver(repo, transaction, { source: 'publish', url: '' }).apply([changegroupPart(served, revs, '03')]);
  advancePhase(
    repo,
    transaction,
    revs.flatMap((rev, at) => (phaseOf(served, rev) === PUBLIC ? [at] : [])),
    PUBLIC,
  );
  moveBookmarks(
    repo,
    transaction,
    [...bookmarksOf(served)].flatMap(([name, rev]) =>
      served.isVisible(rev) && !/@./.test(name) ? [[name, repo.findRev(served.node(rev))] as const] : [],
    ),
  );
  repo.layout.store.remove('journal');
  // Computing these stores their caches.
  branchesOf(repo);
  tagsOf(repo);
  return repo;
}

/** Of the settings, only those that are meant for visitors. */
function publicSettings({ config }: Ui, title: ByteString): ByteString {
  const section = (name: string, items: [ByteString, ByteString][]) =>
    `[${name}]\n${items.map(([key, value]) => `${key} = ${value.replaceAll('\n', '\n ')}\n`).join('')}`;
  return (
    section('web', [
      ['name', title],
      ...config.items('web').filter(([key]) => key === 'description' || key === 'contact'),
    ]) + section('websub', config.items('websub'))
  );
}

function firstAnswers(repo: Repository, edition: string): SiteIndex['answers'] {
  const overview = { ...QUERIES.overview(repo), edition };
  const { main, readme } = overview;
  const answers = {
    [answerKey('overview', undefined)]: overview,
    [answerKey('refs', undefined)]: QUERIES.refs(repo),
    [answerKey('log', FIRST_PAGE)]: QUERIES.log(repo, FIRST_PAGE),
  } as SiteIndex['answers'];
  const query = { rev: main.node, path: readme ?? '', maxBytes: README_BYTES, textOnly: true };
  if (readme) answers[answerKey('file', query)] = QUERIES.file(repo, query);
  return answers;
}

const isTransactionFile = (name: ByteString) => !isInShard(name) && /(^|\/)(journal|undo)[^/]*$/.test(name);

export async function siteData(served: Repository, title: ByteString): Promise<Map<string, Bytes>> {
  const { hg } = await rebuild(served);
  hg.write('hgrc', publicSettings(served.ui, title));
  const output = new Map<string, Bytes>();
  const add = (data: Bytes) => {
    const hash = hashOfPiece(data);
    output.set(pathOfPiece(hash), data);
    return hash;
  };
  const encode = (value: unknown) => new TextEncoder().encode(JSON.stringify(value));

  const names = [...hg.walk()].flatMap(([name, kind]) => (kind === 'file' && !isTransactionFile(name) ? [name] : []));
  const files: SiteFiles = {};
  // With a power of two, the count seldom changes as the repository grows, and most shards stay as they are.
  const shardCount = 2 ** Math.ceil(Math.log2(Math.ceil(names.length / FILES_PER_SHARD)));
  const shards = range(0, shardCount).map((): SiteFiles => ({}));
  for (const name of names.filter((one) => one !== 'store/fncache')) {
    const data = hg.read(name)!;
    const list = isInShard(name) ? shards[shardOf(name, shards.length)]! : files;
    list[name] = [data.length, Array.from(piecesOf(randomAccessTo(data), 0, data.length, PIECE_SIZE), add)];
  }
  const edition = hashOfPiece(encode([files, shards]));
  const answers = firstAnswers(await openForQueries(hg.vfs, '/site'), edition);
  const index: SiteIndex = {
    hgwasm: SITE_VERSION,
    edition,
    files,
    shards: shards.map((shard) => add(encode(shard))),
    answers,
  };
  return output.set(SITE_INDEX, encode(index));
}
