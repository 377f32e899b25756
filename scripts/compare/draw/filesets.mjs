// Generated filesets.
export function fileset(world) {
  return world.pick(['modified()', 'added() or removed()', 'not binary()', '**.txt', 'size(">10")', 'clean()']);
}
