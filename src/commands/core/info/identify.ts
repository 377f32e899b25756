import { otherChangesIn } from '../../../repository/add-ons';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, shortNode, WORKING_REV } from '../../../foundation/base/types';
import type { Peer } from '../../../operations/exchange/peers/peer';
import { bookmarksAt } from '../../../repository/names/bookmarks';
import type { Context } from '../../../repository/changesets/context';
import { compareContexts } from '../../../repository/changesets/status';
import { tagsAt } from '../../../repository/names/tags';
import { querySingle } from '../../../languages/revset/query';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';
import { openFormatter } from '../../../languages/template/formatter';
import { Collection, Item, listOf } from '../../../languages/template/values';
import { Ui } from '../../../foundation/ui/ui';
import { openRepository } from '../../../repository/open-repository';
import { defineCommand, flag, text, type Values } from '../../framework/command';
import { templateOption } from '../../framework/common-options';

const OPTIONS = {
  rev: text('r', 'REV', 'the changeset to describe'),
  num: flag('n', 'show the revision number'),
  id: flag('i', 'show the hash'),
  branch: flag('b', 'show the branch'),
  tags: flag('t', 'show the tags'),
  bookmarks: flag('B', 'show the bookmarks'),
  ...templateOption,
};

function isDirty(working: Context): boolean {
  const { modified, added, removed, deleted } = compareContexts(working.p1, working);
  return modified.length + added.length + removed.length + deleted.length > 0 || working.parents.length > 1;
}

async function identifyRemote(ui: Ui, peer: Peer, options: Values<typeof OPTIONS>): Promise<void> {
  if (options.num || options.branch || options.tags)
    throw new HgError('INPUT', "can't query remote revision number, branch, or tags");
  const node = await peer.lookup(options.rev || 'tip');
  const bookmarks = [...(await peer.keys('bookmarks'))].flatMap(([name, at]) => (at === node ? [name] : [])).sort();
  const formatter = await openFormatter(ui, undefined, 'identify', options.template);
  const isDefault = !options.id && !options.bookmarks;
  const parts = [
    (isDefault || options.id) && (ui.isDebug ? node : shortNode(node)),
    options.bookmarks ? bookmarks.join(' ') : isDefault && !ui.isQuiet && bookmarks.join('/'),
  ];
  formatter.item(
    { fields: { id: node, node, bookmarks: listOf(bookmarks, 'bookmark') } },
    () => `${parts.filter(Boolean).join(' ')}\n`,
  );
  formatter.end();
}

export default defineCommand({
  usage: '[-nibtB] [-r REV] [SOURCE]',
  summary: 'name the working directory or a changeset',
  help: `Shows the hash, a + if there are uncommitted changes, the branch unless it is the default, the tags and the
    bookmarks. With a path or URL, describes that repository.`,
  repository: 'optional',
  argumentCount: [0, 1],
  options: OPTIONS,
  async run({ ui, repo: own, args: [source], options }) {
    const place = source
      ? (await import('../../../operations/exchange/peers/locations')).pullPlaces(ui, [source])[0]!
      : undefined;
    const peer =
      place && (await (await import('../../../operations/exchange/peers/open-peer')).openPeer(ui, place.location, own));
    options.rev ||= place?.branch;
    if (peer && !peer.readable) return identifyRemote(ui, peer, options);
    const repo = peer ? await openRepository(ui, peer.readable!.layout) : own;
    if (!repo) throw new HgError('INPUT', 'there is no Mercurial repository here (.hg not found)');
    const context = querySingle(repo, options.rev, WORKING_REV);
    const shown = context.isWorking ? context.parents : [context];
    const isDefault = !(options.num || options.id || options.branch || options.tags || options.bookmarks);
    const formatter = await openFormatter(ui, repo, 'identify', options.template);
    const dirty =
      context.isWorking &&
      (isDefault || options.id || options.num || !formatter.isPlain) &&
      (isDirty(context) || otherChangesIn(repo!).length)
        ? '+'
        : '';
    const id = shown.map(({ node }) => (ui.isDebug || !formatter.isPlain ? node : shortNode(node))).join('+') + dirty;
    const [tags, bookmarks] = [tagsAt, bookmarksAt].map((namesAt) =>
      shown.flatMap(({ rev }) => namesAt(repo, rev)),
    ) as [ByteString[], ByteString[]];
    const { branch, node } = context;
    const parents = new Collection(() => shown.map((parent) => new Item(parent.node, { context: parent })));
    const fields = {
      id,
      node,
      branch,
      tags: listOf(tags, 'tag', { show: () => tags.join(':') }),
      bookmarks: listOf(bookmarks, 'bookmark'),
    };
    formatter.item({ context, fields: context.isWorking ? { ...fields, dirty, parents } : fields }, () => {
      const parts = [(isDefault || options.id) && id, options.num && shown.map(({ rev }) => rev).join('+') + dirty];
      if (isDefault && !ui.isQuiet)
        parts.push(branch !== DEFAULT_BRANCH && `(${branch})`, tags.join('/'), bookmarks.join('/'));
      else
        parts.push(options.branch && branch, options.tags && tags.join(' '), options.bookmarks && bookmarks.join(' '));
      return `${parts.filter(Boolean).join(' ')}\n`;
    });
    formatter.end();
  },
});
