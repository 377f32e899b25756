// What the generators of revsets, filesets and templates share.

/** Text as a string of the languages. A plain word sometimes goes without quotes. */
export function literal(world, text) {
  if (/^\w+$/.test(text) && world.chance(0.6)) return text;
  const quote = world.pick(['"', "'"]);
  if (!text.includes(quote) && world.chance(0.2)) return `r${quote}${text}${quote}`;
  return `${quote}${text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`)}${quote}`;
}

export const anyRevision = (world) => String(world.below(world.repository.changesets.length || 1));

/** As the next command must name it. */
export const anyFile = (world) => world.relative(world.pick(world.chance(0.8) ? world.tracked : world.files) ?? 'a');

/** An argument that is left out half of the time. */
export const optional = (draw) => (world, depth) => (world.chance(0.5) ? draw(world, depth) : undefined);

export const named = (name, draw) => (world, depth) => `${name}=${draw(world, depth)}`;

export const oneOf =
  (...choices) =>
  (world) =>
    world.pick(choices);

/** A call with an argument for each of `parameters`. Now and then one is missing, added or replaced by `stray`. */
export function call(world, name, parameters, depth, stray) {
  const args = parameters.map((draw) => draw(world, depth));
  const gap = args.indexOf(undefined);
  const given = args.filter((arg, index) => arg !== undefined && (gap < 0 || index < gap || /^[\w.]+=/.test(arg)));
  if (world.chance(0.04))
    given.splice(world.below(given.length + 1), world.below(2), ...world.several(0, 1, () => stray(world, 0)));
  return `${name}(${given.join(world.pick([', ', ',']))})`;
}

/** Rarely makes a slip of the fingers: a character is dropped, or one of `slips` gets in. */
export function mistyped(world, source, slips) {
  if (!world.chance(0.04)) return source;
  const characters = source.match(/[\xc0-\xff][\x80-\xbf]*|[^]/g) ?? [];
  const added = world.several(0, 1, () => world.pick(slips));
  return characters.toSpliced(world.below(characters.length + 1), added.length ? 0 : 1, ...added).join('');
}
