/** The entries of `[paths]` with their lists and references resolved, and their sub-options checked. */
import { HgError } from '../base/errors';
import { compare, parseBoolean, splitOnce } from '../base/strings';
import type { ByteString } from '../base/types';
import { expandLocation, hasScheme, type NamedPath, namedPaths } from '../config/paths';
import { parseList } from '../config/settings/definition';
import type { Ui } from './ui';

const BOOKMARK_MODES = ['default', 'mirror', 'ignore'];
const REFERENCE = 'path://';

/** Each table is built once, so that its warnings come once. */
const tables = new WeakMap<Ui, NamedPath[]>();

function usablePushUrl(ui: Ui, name: ByteString, url: ByteString): ByteString | undefined {
  if (!hasScheme(url)) {
    ui.warn(`(paths.${name}:pushurl not a URL; ignoring: "${url}")\n`);
    return undefined;
  }
  if (url.includes('#')) ui.warn(`("#fragment" in paths.${name}:pushurl not supported; ignoring)\n`);
  return splitOnce(url, '#')[0];
}

function withCheckedOptions(ui: Ui, { name, location, options: given }: NamedPath): NamedPath {
  const options = new Map(given);
  const pushUrl = given.has('pushurl') ? usablePushUrl(ui, name, given.get('pushurl')!) : undefined;
  if (pushUrl === undefined) options.delete('pushurl');
  else options.set('pushurl', pushUrl);
  const mode = given.get('bookmarks.mode');
  if (mode !== undefined && !BOOKMARK_MODES.includes(mode))
    ui.warn(`(paths.${name}:bookmarks.mode has unknown value: "${mode}")\n`);
  if (mode === 'default') options.delete('bookmarks.mode');
  if (given.has('multi-urls')) {
    const isList = parseBoolean(given.get('multi-urls')!);
    if (isList === undefined) ui.warn(`(paths.${name}:multi-urls not a boolean; ignoring)\n`);
    options.set('multi-urls', isList ? 'yes' : 'no');
  }
  return { name, location, options };
}

function membersOf(ui: Ui, path: NamedPath): NamedPath[] {
  if (!parseBoolean(path.options.get('multi-urls') ?? '')) return [path];
  const { value, base } = ui.config.section('paths').get(path.name)!;
  return parseList(value).map((one) => ({ ...path, location: expandLocation(one, base, ui.host) }));
}

/** `path://NAME` stands for the places of another entry, with its sub-options. */
function follow(path: NamedPath, all: NamedPath[]): NamedPath[] {
  const { name, location, options } = path;
  if (!location.startsWith(REFERENCE)) return [path];
  const target = location.slice(REFERENCE.length);
  const found = all.filter((other) => other.name === target);
  if (!found.length) throw new HgError('ABORT', `cannot use \`${location}\`, "${target}" is not a known path`);
  if (found.some((other) => other.location.startsWith(REFERENCE)))
    throw new HgError('ABORT', `cannot use \`${location}\`, "${target}" is also defined as a \`path://\``);
  return found.map((other) => ({ name, location: other.location, options: new Map([...other.options, ...options]) }));
}

/** An entry that is a list comes once for each of its places. */
export function pathTable(ui: Ui): NamedPath[] {
  const known = tables.get(ui);
  if (known) return known;
  const listed = namedPaths(ui.config, ui.host).flatMap((path) => membersOf(ui, path));
  const checked = new Map(listed.map((path) => [path, [withCheckedOptions(ui, path)]]));
  const references = listed.filter(({ location }) => location.startsWith(REFERENCE));
  for (const path of references.sort((left, right) => compare(left.name, right.name)))
    checked.set(
      path,
      follow(path, listed).map((one) => withCheckedOptions(ui, one)),
    );
  const table = [...checked.values()].flat();
  tables.set(ui, table);
  return table;
}
