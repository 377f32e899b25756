/** The facts about a site that the engine works out by reading the site itself, so that they cannot hold more than it. */
import { fromText } from '../../../foundation/base/bytes';
import { ascending } from '../../../foundation/base/collections';
import { attempt } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type Rev } from '../../../foundation/base/types';
import { Config } from '../../../foundation/config/config';
import { Output } from '../../../foundation/ui/output';
import { Ui } from '../../../foundation/ui/ui';
import { OverlayVfs } from '../../../foundation/vfs/overlay-vfs';
import { MountedVfs, type RemoteTree } from '../../../foundation/vfs/static/mounted-vfs';
import { rootsOf } from '../../../repository/graph/graph';
import { readLayout } from '../../../repository/layout';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { DRAFT, phaseOf, PUBLIC } from '../../../repository/names/phases';
import { openRepository } from '../../../repository/open-repository';
import type { Repository } from '../../../repository/repository';
import { silentHost } from '../browser-host';
import { subreposIn } from '../queries/folders';
import { QUERIES } from '../queries/queries';
import type { Overview, Ref } from '../queries/query-types';
import { type Outline, STORE_REQUIREMENTS, type StoreFacts, type SubrepoTimeline } from '../site/format';
import { formatFrame, toJson } from '../site/frames';
import type { ChangesetWalk } from './changeset-walk';
import type { PieceWriter } from './piece-writer';
import type { Source } from './source';
import { storeFile } from './store-writer';

const ROOT = '/site';
/** A longer README is read as any other file is. */
const LONGEST_README = 200_000;

/** Of the settings, only those that are meant for visitors. */
function publicSettings({ config }: Ui, title: ByteString): Config {
  const kept = new Config();
  kept.set('web', 'name', title);
  for (const [key, value] of config.items('web'))
    if (key === 'description' || key === 'contact') kept.set('web', key, value);
  for (const [key, value] of config.items('websub')) kept.set('websub', key, value);
  return kept;
}

function formatSettings(config: Config): ByteString {
  const line = ([key, value]: [ByteString, ByteString]) => `${key} = ${value.replaceAll('\n', '\n ')}\n`;
  return config
    .sectionNames()
    .map((name) => `[${name}]\n${config.items(name).map(line).join('')}`)
    .join('');
}

/** The small files of the site's `.hg`. */
export function namingFiles({ repo, revs }: Source, title: ByteString): Record<ByteString, ByteString> {
  const drafts = revs.filter((rev) => phaseOf(repo, rev) !== PUBLIC);
  // A name with `@` in it is a peer's bookmark that diverged.
  const bookmarks = [...bookmarksOf(repo)].filter(([name, rev]) => repo.isVisible(rev) && !/@./.test(name));
  return {
    requires: STORE_REQUIREMENTS.map((name) => `${name}\n`).join(''),
    hgrc: formatSettings(publicSettings(repo.ui, title)),
    bookmarks: bookmarks.map(([name, rev]) => `${repo.node(rev)} ${repo.ui.encoding.fromLocal(name)}\n`).join(''),
    'store/phaseroots': rootsOf(repo, drafts)
      .map((rev) => `${DRAFT} ${repo.node(rev)}\n`)
      .join(''),
  };
}

/** The caches that reading it makes stay in memory. */
export function openOwnSite(tree: RemoteTree, source: Source, title: ByteString): Promise<Repository> {
  const mounted = new MountedVfs(new OverlayVfs());
  mounted.trees.set(ROOT, tree);
  const host = { ...silentHost(new OverlayVfs(mounted), ROOT), openHelper: undefined };
  const ui = new Ui(host, new Output(host), publicSettings(source.repo.ui, title));
  return openRepository(ui, readLayout(host.vfs, ROOT), { toleratesDamage: true, storesCaches: true });
}

export function cacheFiles({ hg }: Repository, pieces: PieceWriter): StoreFacts['files'] {
  const names = hg.has('cache') ? Array.from(hg.walk('cache'), ([name]) => name) : [];
  return Object.fromEntries(names.map((name) => [name, storeFile(pieces, hg.read(name)!)]));
}

function readmeOf(site: Repository, { main, readme }: Overview) {
  const query = { rev: main.node, path: readme ?? '' };
  const file = readme ? attempt(() => QUERIES.file(site, query), 'CORRUPT', 'CENSORED') : undefined;
  if (!file || file.size > LONGEST_README) return undefined;
  return formatFrame({ label: site.context(main.rev).flags(fromText(file.path)), parts: [file.bytes] });
}

function subreposOf(site: Repository, { trails }: ChangesetWalk): SubrepoTimeline | undefined {
  if (!trails.files.has('.hgsub')) return undefined;
  const changes = ['.hgsub', '.hgsubstate'].flatMap((path) => trails.files.get(path)?.timeline ?? []);
  const revs = [...new Set(changes.map(([rev]) => rev))].sort(ascending);
  return revs.map((rev) => {
    const { subrepos, cause } = subreposIn(site.context(rev));
    return cause ? [rev, subrepos, cause] : [rev, subrepos];
  });
}

/** Writes every fact but `copies` and `store`. */
export function describeSite(site: Repository, walk: ChangesetWalk, pieces: PieceWriter) {
  const refs = QUERIES.refs(site);
  const overview = QUERIES.overview(site);
  const revsOf = (names: Ref[]) => names.map(({ name, rev }): [string, Rev] => [name, rev]);
  const outline: Outline = {
    parents: walk.parents,
    bookmarks: revsOf(refs.bookmarks),
    tags: revsOf(refs.tags.filter(({ rev }) => rev !== NULL_REV)),
    branches: revsOf(refs.branches),
    unlisted: [...walk.unlisted],
    error: QUERIES.log(site, { limit: 0 }).error,
  };
  const readme = readmeOf(site, overview);
  const subrepos = subreposOf(site, walk);
  const facts = {
    outline: pieces.add(toJson(outline)),
    refs: pieces.add(toJson(refs)),
    activity: pieces.add(toJson(QUERIES.activity(site))),
    predicates: pieces.add(toJson(QUERIES.predicates(site))),
    readme: readme && pieces.add(readme),
    subrepos: subrepos && pieces.add(toJson(subrepos)),
  };
  return { overview, facts };
}
