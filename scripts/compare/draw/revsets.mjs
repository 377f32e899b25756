// Generated revsets.
export function revset(world) {
  return world.pick([
    'all()',
    'head()',
    'merge()',
    'draft()',
    'ancestors(.)',
    'not public()',
    'file(a)',
    'last(all(), 2)',
  ]);
}
