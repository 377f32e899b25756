import { hasCode, HgError } from '../../../foundation/base/errors';
import { type ByteString, shortNode, WORKING_REV } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { querySingle } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { Collection, Item, listOf } from '../../../languages/template/values';
import { bookmarksOfPeer, hasBookmarks, notServedError, type Peer } from '../../../operations/exchange/peers/peer';
import { otherChangesIn } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
import { compareContexts } from '../../../repository/changesets/status';
import { bookmarksAt } from '../../../repository/names/bookmarks';
import { tagsAt } from '../../../repository/names/tags';
import type { Repository } from '../../../repository/repository';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';
import { defineCommand, flag, text, type Values } from '../../framework/command';
import { templateOption } from '../../framework/common-options';
import { refuseRemoteOptions, remoteOptions } from '../../framework/remote-options';

const OPTIONS = {
  rev: text('r', 'REV', 'the changeset to describe'),
  num: flag('n', 'show the revision number'),
  id: flag('i', 'show the hash'),
  branch: flag('b', 'show the branch'),
  tags: flag('t', 'show the tags'),
  bookmarks: flag('B', 'show the bookmarks'),
  ...remoteOptions,
  ...templateOption,
};

type Options = Values<typeof OPTIONS>;

/** What is known of the changeset. For the working directory in a merge, `id` and `num` name both parents. */
interface Identity {
  id: ByteString;
  num?: string;
  branch?: ByteString;
  tags: ByteString[];
  bookmarks: ByteString[];
}

const PARTS = ['id', 'num', 'branch', 'tags', 'bookmarks'] as const;

const askedParts = (options: Options) => PARTS.filter((part) => options[part]);

/** The line that `identify` prints when no option asks for a part. */
function usualWords(ui: Ui, { id, branch = DEFAULT_BRANCH, tags, bookmarks }: Identity): ByteString[] {
  if (ui.isQuiet) return [id];
  return [id, branch === DEFAULT_BRANCH ? '' : `(${branch})`, tags.join('/'), bookmarks.join('/')];
}

function formatIdentity(ui: Ui, identity: Identity, options: Options): ByteString {
  const asked = askedParts(options);
  const words = asked.length ? asked.map((part) => [identity[part]].flat().join(' ')) : usualWords(ui, identity);
  return `${words.filter(Boolean).join(' ')}\n`;
}

function isDirty(working: Context): boolean {
  const hasOtherChanges = otherChangesIn(working.repo).length > 0;
  const { modified, added, removed, deleted } = compareContexts(working.p1, working);
  return hasOtherChanges || modified.length + added.length + removed.length + deleted.length > 0;
}

async function identifyRemote(ui: Ui, peer: Peer, options: Options): Promise<void> {
  if (options.num || options.branch || options.tags)
    throw new HgError('INPUT', "can't query remote revision number, branch, or tags");
  const node = await peer.lookup(options.rev || 'tip');
  const offered = (await hasBookmarks(peer)) ? await bookmarksOfPeer(peer) : [];
  const bookmarks = [...offered].flatMap(([name, at]) => (at === node ? [name] : [])).sort();
  const formatter = await openFormatter(ui, undefined, 'identify', options.template);
  const identity = { id: ui.isDebug ? node : shortNode(node), tags: [], bookmarks };
  const namesBookmarks = options.bookmarks || formatter.wants('bookmarks');
  const fields = { id: node, node, bookmarks: namesBookmarks ? listOf(bookmarks, 'bookmark') : undefined };
  formatter.item({ fields }, () => formatIdentity(ui, identity, options));
  formatter.end();
}

async function identifyLocal(ui: Ui, repo: Repository, options: Options): Promise<void> {
  const context = querySingle(repo, options.rev, WORKING_REV);
  const shown = context.isWorking ? context.parents : [context];
  const formatter = await openFormatter(ui, repo, 'identify', options.template);
  // Looking for changes walks the working folder, so it is done only if the plus would show.
  const showsDirty = !askedParts(options).length || options.id || options.num || !formatter.isPlain;
  const dirty = context.isWorking && showsDirty && isDirty(context) ? '+' : '';
  const identity = {
    id: shown.map(({ node }) => (ui.isDebug || !formatter.isPlain ? node : shortNode(node))).join('+') + dirty,
    num: shown.map(({ rev }) => rev).join('+') + dirty,
    tags: shown.flatMap(({ rev }) => tagsAt(repo, rev)),
    bookmarks: shown.flatMap(({ rev }) => bookmarksAt(repo, rev)),
    branch: context.branch,
  };
  const fields = {
    id: identity.id,
    node: context.node,
    branch: identity.branch,
    tags: listOf(identity.tags, 'tag', { show: () => identity.tags.join(':') }),
    bookmarks: listOf(identity.bookmarks, 'bookmark'),
  };
  const parents = new Collection(() => shown.map((parent) => new Item(parent.node, { context: parent })));
  formatter.item({ context, fields: context.isWorking ? { ...fields, dirty, parents } : fields }, () =>
    formatIdentity(ui, identity, options),
  );
  formatter.end();
}

async function identifyOther(ui: Ui, own: Repository | undefined, source: ByteString, options: Options): Promise<void> {
  const { onlyPlace } = await import('../../../operations/exchange/peers/locations');
  const { openPeer } = await import('../../../operations/exchange/peers/open-peer');
  const place = onlyPlace(ui, 'identify', source);
  const peer = await openPeer(ui, place.location, own);
  // As in `hg`, what follows `#` counts only on a server.
  if (!peer.readable) return identifyRemote(ui, peer, { ...options, rev: options.rev || place.branch });
  try {
    return await identifyLocal(ui, peer.readable, options);
  } catch (error) {
    if (!hasCode(error, 'HIDDEN_REVISION')) throw error;
    throw notServedError(options.rev ?? '.');
  }
}

export default defineCommand({
  usage: '[-nibtB] [-r REV] [SOURCE]',
  summary: 'name the working directory or a changeset',
  help: `Shows the hash, a + if there are uncommitted changes, the branch unless it is the default, the tags and the
    bookmarks. With a path or URL, describes that repository.`,
  repository: 'optional',
  argumentCount: [0, 1],
  options: OPTIONS,
  async run({ ui, repo, args: [source], options }) {
    refuseRemoteOptions(options);
    if (source) return identifyOther(ui, repo, source, options);
    if (!repo) throw new HgError('INPUT', 'there is no Mercurial repository here (.hg not found)');
    return identifyLocal(ui, repo, options);
  },
});
