import { HgError } from '../../foundation/base/errors';
import { basename } from '../../foundation/base/paths';
import { WORKING_REV } from '../../foundation/base/types';
import { defineCommand, flag } from '../framework/command';
import { namedRoot, openOtherRepository } from '../framework/dispatch/environment';
import { hasScheme, namedPaths } from '../../foundation/config/paths';
import { mergeInto, showCounts } from '../../operations/update/update';
import { bookmarksFolder } from '../../repository/names/bookmarks';
import { branchesOf } from '../../repository/names/branches';
import type { Repository } from '../../repository/repository';
import { pinsOf } from '../../repository/changesets/subrepo-pins';
import { DEFAULT_BRANCH } from '../../repository/store/changelog';
import { createRepositoryFiles } from '../../repository/store/format';
import { Folder } from '../../foundation/vfs/folder';
import { changing } from '../../repository/transactions/locks';
import { createShare, SHARE_MARKS } from './share-files';

export const share = defineCommand({
  usage: '[-U] [-B] SOURCE [DEST]',
  summary: 'make a working directory that uses the store of another repository',
  help: 'A commit in either shows in both at once. Removing changesets in one may take the parent of the other away.',
  repository: 'none',
  argumentCount: [1, 2],
  options: {
    noupdate: flag('U', 'check nothing out'),
    bookmarks: flag('B', 'share the bookmarks too'),
    relative: flag('', 'name the source by a relative path'),
  },
  async run({ ui, args: [given, destination], options }) {
    if (hasScheme(given!) && !given!.startsWith('file:'))
      throw new HgError('ABORT', 'can only share local repositories');
    const source = await openOtherRepository(ui, given!);
    const root = new Folder(ui.host.vfs, namedRoot(ui, destination ?? basename(source.root.path)));
    if (root.has('.hg')) throw new HgError('ABORT', `repository ${root.path} already exists`);
    const defaultPath = namedPaths(source.ui.config, ui.host).find(({ name }) => name === 'default')?.location;
    createShare(source, root, { isRelative: options.relative, sharesBookmarks: options.bookmarks, defaultPath });
    if (options.noupdate) return;
    const repo = await openOtherRepository(ui, root.path);
    ui.status('updating working directory\n');
    showCounts(repo, await mergeInto(repo, branchesOf(repo).get(DEFAULT_BRANCH)?.tip ?? repo.tip, {}));
  },
});

const isShare = ({ layout }: Repository) => layout.source !== layout.hg;

async function takeOwnStore(repo: Repository): Promise<void> {
  const { ui, hg, root, layout } = repo;
  const { store, source, requirements } = layout;
  if (!requirements.has('store'))
    throw new HgError(
      'UNSUPPORTED',
      'a share of a repository without a store folder cannot be unshared',
      'clone it instead',
    );
  for (const [name, kind] of store.walk())
    if (kind === 'file' && !/^(lock|undo|journal)/.test(name)) hg.vfs.copy(store.join(name), hg.join(`store/${name}`));
  // As in a clone, what comes from a publishing repository is public.
  if (ui.config.value('phases.publish')) hg.remove('store/phaseroots');
  if (bookmarksFolder(repo) === source && source.has('bookmarks'))
    hg.vfs.copy(source.join('bookmarks'), hg.join('bookmarks'));
  if (requirements.has('share-safe') && source.has('hgrc'))
    hg.write('hgrc', `# From the shared repository\n${source.readString('hgrc')}\n${hg.readString('hgrc')}`);
  createRepositoryFiles(hg, new Set([...requirements].filter((name) => !SHARE_MARKS.includes(name))));
  hg.vfs.rename(hg.join('sharedpath'), hg.join('sharedpath.old'));
  hg.remove('shared');
  for (const path of [...pinsOf(repo.context(WORKING_REV)).keys()].filter((one) => root.has(`${one}/.hg/sharedpath`))) {
    const subrepo = await openOtherRepository(ui, root.join(path));
    ui.status(`unsharing subrepo '${path}'\n`);
    await changing(subrepo, () => takeOwnStore(subrepo));
  }
}

export const unshare = defineCommand({
  usage: '',
  summary: 'give a share a store of its own',
  help: 'Copies the store. The two repositories are independent afterwards. Unless phases.publish is off, all changesets become public here.',
  changes: true,
  argumentCount: [0, 0],
  options: {},
  run({ repo }) {
    if (!isShare(repo)) throw new HgError('ABORT', 'this is not a shared repo');
    return takeOwnStore(repo);
  },
});
