import { attempt, HgError } from '../../foundation/base/errors';
import { basename, normalizePath } from '../../foundation/base/paths';
import { type ByteString, WORKING_REV } from '../../foundation/base/types';
import { defineCommand, flag } from '../framework/command';
import { namedRoot, openOtherRepository } from '../framework/dispatch/environment';
import { hasScheme } from '../../foundation/config/paths';
import { branchHeadsOf, namedRevisions, onlyPlace } from '../../operations/exchange/peers/locations';
import { copyStoreFiles } from '../../operations/exchange/copy-store';
import { mergeInto, showCounts } from '../../operations/update/update';
import { resolveSymbol } from '../../repository/names/names';
import { branchesOf } from '../../repository/names/branches';
import type { Repository } from '../../repository/repository';
import { pinsOf } from '../../repository/changesets/subrepo-pins';
import { DEFAULT_BRANCH } from '../../repository/store/changelog';
import { writeRequirements } from '../../repository/store/format';
import { Folder } from '../../foundation/vfs/folder';
import { changing } from '../../repository/transactions/locks';
import { createShare, SHARE_MARKS } from './share-files';

/** Checks out what `name` means there, or else the tip of the default branch. */
export async function checkOutShare(repo: Repository, name?: ByteString): Promise<void> {
  const named = name === undefined ? undefined : attempt(() => resolveSymbol(repo, name), 'UNKNOWN_REVISION');
  repo.ui.status('updating working directory\n');
  showCounts(repo, await mergeInto(repo, named ?? branchesOf(repo).get(DEFAULT_BRANCH)?.tip ?? repo.tip, {}));
}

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
    const place = onlyPlace(ui, 'share', given);
    const source = await openOtherRepository(ui, place.location);
    const [head] = await namedRevisions(place, { rev: [] }, source, async () => branchHeadsOf(source));
    const name = destination || basename(normalizePath(place.location));
    const root = new Folder(ui.host.vfs, namedRoot(ui, name));
    if (root.has('') && !root.hasFolder('')) throw new HgError('ABORT', 'cannot create new bundle repository');
    if (root.has('.hg')) throw new HgError('ABORT', `repository ${name} already exists`);
    const defaultPath = source.ui.config.value('paths.*', 'default');
    createShare(source, root, { isRelative: options.relative, sharesBookmarks: options.bookmarks, defaultPath });
    if (options.noupdate) return;
    await checkOutShare(await openOtherRepository(ui, root.path), head);
  },
});

const isShare = ({ layout }: Repository) => layout.source !== layout.hg;

async function takeOwnStore(repo: Repository): Promise<void> {
  const { ui, hg, root, layout } = repo;
  const { store, source, requirements } = layout;
  const formats = new Set([...requirements].filter((name) => !SHARE_MARKS.includes(name)));
  copyStoreFiles(repo, hg, formats);
  // Unlike a clone, it may have no default path to fetch large files from.
  for (const [name, kind] of store.has('lfs') ? store.walk('lfs') : [])
    if (kind === 'file') hg.vfs.copy(store.join(name), hg.join(`store/${name}`));
  if (requirements.has('share-safe') && source.has('hgrc'))
    hg.write('hgrc', `# From the shared repository\n${source.readString('hgrc')}\n${hg.readString('hgrc')}`);
  writeRequirements(hg, formats);
  hg.vfs.rename(hg.join('sharedpath'), hg.join('sharedpath.old'));
  for (const path of [...pinsOf(repo.context(WORKING_REV).p1).keys()].filter((one) =>
    root.has(`${one}/.hg/sharedpath`),
  )) {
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
