// Generated templates, and the other things that -T can name.
import { mistyped } from './expressions.mjs';
import { anything } from './template-expressions.mjs';

export const STYLES = ['default', 'compact', 'changelog', 'phases', 'show', 'status', 'bisect', 'xml'];

/** What commands other than log give their templates. */
export const FIELDS =
  `active bookmark branch change closed current data date dirty flags hash id lineno lines mergestatus
  mode name node parents path rev size source status tag tags texts type url user value`.split(/\s+/);

const SEPARATORS = [' ', ' ', ':', '', '\\n', '\\t', ' \\{ ', '\\x41'];

/** Text with expressions, mostly about a changeset. */
export function templateText(world) {
  const expansion = () => `{${anything(world, world.pick([0, 1, 1, 2]))}}`;
  const source = world.several(1, 2, expansion).join(world.pick(SEPARATORS));
  return mistyped(world, source, '{}()"\'|%.,=\\ ') + world.pick(['\\n', '\\n', '\\n', '']);
}

/** A template for a command that has these fields. */
export function templateOf(world, fields) {
  const some = (show) => world.several(1, 4, () => show(world.pick(fields)));
  const expansion = (field) => `{${field}${world.pick(['', '', '', '|json', '|count', ' % "{index}"'])}}`;
  return world.weighted([
    [6, () => 'json'],
    [2, () => world.pick(['cbor', 'debug'])],
    [2, () => `${world.pick(['json', 'json', 'cbor'])}(${[...new Set(some((field) => field))].join(', ')})`],
    [6, () => `${some(expansion).join(' ')}\\n`],
    [4, () => templateText(world)],
    [1, () => world.pick([...STYLES, 'list', 'mine', 'plain text', 'json()', ''])],
  ])();
}

export const template = (world) => templateOf(world, FIELDS);

/** For the commands that show changesets. */
export function changesetTemplate(world) {
  return world.weighted([
    [8, templateText],
    [3, () => world.pick(STYLES)],
    [3, () => templateOf(world, ['rev', 'node', 'files', 'desc', 'parents', 'copies', 'diff', 'diffstat', 'extra'])],
  ])(world);
}
