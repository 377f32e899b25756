import { byKey } from '../../base/collections';
import { HgError } from '../../base/errors';
import type { ByteString } from '../../base/types';
import { activeBookmark, bookmarksOf } from '../../repo/bookmarks';
import type { Repository } from '../../repo/repository';
import { openFormatter } from '../../template/formatter';
import { defineCommand, flag } from '../command';
import { templateOption } from '../common-options';
import { alignedId } from './listing';

async function listBookmarks(repo: Repository, names: ByteString[], template: ByteString | undefined): Promise<void> {
  const { ui } = repo;
  const bookmarks = bookmarksOf(repo);
  const missing = names.find((name) => !bookmarks.has(name));
  if (missing !== undefined) throw new HgError('INPUT', `bookmark '${missing}' does not exist`);
  const formatter = await openFormatter(ui, repo, 'bookmarks', template);
  if (!bookmarks.size && formatter.isPlain) ui.status('no bookmarks set\n');
  for (const [bookmark, rev] of [...bookmarks].filter(([name]) => !names.length || names.includes(name)).sort(byKey)) {
    const [context, active] = [repo.context(rev), bookmark === activeBookmark(repo)];
    formatter.item({ context, fields: { bookmark, rev, node: context.node, active } }, () => {
      const parts = ui.isQuiet ? [bookmark] : [active ? ' * ' : '   ', bookmark, alignedId(bookmark, 25, context, 0)];
      return `${parts.map((part) => ui.label(part, active ? 'bookmarks.active' : '')).join('')}\n`;
    });
  }
  formatter.end();
}

export default defineCommand({
  usage: '[-l NAME...]',
  summary: 'list the bookmarks',
  help: 'A * marks the active one.',
  options: { list: flag('l', 'list the named bookmarks'), ...templateOption },
  run({ repo, args, options }) {
    if (args.length && !options.list) throw new HgError('UNSUPPORTED', 'setting a bookmark is not supported');
    return listBookmarks(repo, args, options.template);
  },
});
