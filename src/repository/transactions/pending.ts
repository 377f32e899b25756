/**
 * On a disk, an open transaction writes its changelog index, phases, bookmarks and dirstate under stand-in names, so that
 * other processes do not see it. One whose `HG_PENDING` names the repository reads the stand-ins.
 * The names are `hg`'s, so that either program can be the hook.
 */
import { bookmarksFolder } from '../names/bookmarks';
import type { Layout } from '../layout';
import type { Journal } from '../store/journal';
import type { Host } from '../../foundation/ui/host';
import { type HeldFiles, resolveGiven, type StandIns } from '../../foundation/vfs/disk';
import { dataFileName } from '../dirstate/dirstate-v2';

/** In the order in which they take effect: a changeset is never seen without its phase, nor a name without its changeset. */
function standInsOf(layout: Layout): StandIns {
  const { hg, store, requirements } = layout;
  const bookmarks = bookmarksFolder({ layout });
  return [
    [store.join('phaseroots'), store.join('phaseroots.pending')],
    [store.join('00changelog.i'), store.join('00changelog.i.a')],
    [bookmarks.join('bookmarks'), (requirements.has('bookmarksinstore') ? store : hg).join('bookmarks.pending')],
    [hg.join('dirstate'), hg.join('dirstate.pending')],
  ];
}

/** Undefined in a browser, where other tabs see nothing of a command until it ends. */
export function holdBackChanges(layout: Layout, journal: Journal): HeldFiles | undefined {
  const { hg, requirements } = layout;
  if (!hg.vfs.disk) return undefined;
  const dataFile = requirements.has('dirstate-v2') ? dataFileName(hg.read('dirstate')) : undefined;
  // Other processes still read the old dirstate, so its data file must stay until the transaction ends.
  const kept: StandIns = dataFile ? [[hg.join(dataFile), hg.join(`${dataFile}.pending`)]] : [];
  const standIns = standInsOf(layout);
  for (const [, standIn] of standIns) journal.noteTemporary(standIn);
  return hg.vfs.disk.holdBack([...standIns, ...kept]);
}

export function seePendingChanges({ vfs, env, cwd }: Host, layout: Layout): void {
  const root = env.HG_PENDING && resolveGiven(vfs, cwd, env.HG_PENDING);
  if (root === layout.root.path) layout.hg.vfs.disk?.readHeldBack(standInsOf(layout));
}
