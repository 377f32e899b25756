// How to fill in `clone`, for the areas that bear on it.
import {
  adoptRoot,
  location,
  REMOTE_OPTIONS,
  remoteRevision,
  sometimesWatchHooks,
  unusedRoot,
} from './repositories.mjs';
import { outsideFile } from './values.mjs';

export function destination(world) {
  const root = unusedRoot(world);
  return outsideFile(world, world.chance(0.9) ? root : world.pick(['main', 'rc', `${root}/below/`, `${root} x`]));
}

export function adoptDestination(world, args) {
  const root = /copy\d+$/.exec(args.at(-1))?.[0];
  if (root) adoptRoot(world, root);
}

export const CLONE = {
  before: sometimesWatchHooks,
  args: (world) => [world.chance(0.4) ? world.relative('.') : location(world), destination(world)],
  options: { ...REMOTE_OPTIONS, updaterev: remoteRevision },
  after: adoptDestination,
};
