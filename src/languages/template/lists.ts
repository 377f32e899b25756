/**
 * The lists that keywords give. Named templates can change how one is shown: `NAME` shows each member, `last_NAME`
 * the last one, `start_NAMES` and `end_NAMES` enclose them, and `no_NAMES` stands for an empty list.
 */
import type { ByteString, RepoPath } from '../../foundation/base/types';
import type { Scope } from './scope';
import { Collection, type CollectionOptions, type Fields, Item, toText, type Value } from './values';

export interface ListStyle extends CollectionOptions {
  name: string;
  plural?: string;
  /** What goes between the members of a list that has no `NAME` template. Only `no_NAMES` applies to such a list. */
  separator?: string;
  /** Set where the members have a look of their own in place of `NAME`: their text, and then this. */
  terminator?: string;
}

function showStyled(
  scope: Scope,
  items: readonly Item[],
  { name, plural = `${name}s`, separator = ' ', terminator }: ListStyle,
): ByteString {
  const { library } = scope;
  const part = (template: string) => (library.has(template) ? library.render(template, scope) : '');
  if (!items.length) return part(`no_${plural}`);
  const hasTemplate = library.has(name);
  if (!hasTemplate && terminator === undefined) return items.map((item) => item.show()).join(separator);
  const rows = items.map((item, index) => {
    const isSpecialLast = index === items.length - 1 && library.has(`last_${name}`);
    if (!isSpecialLast && !hasTemplate) return `${item.show()}${terminator}`;
    const { value, mapping } = item;
    const inner = scope.with({ ...mapping, fields: { [name]: value, ...mapping.fields } });
    return library.render(isSpecialLast ? `last_${name}` : name, inner);
  });
  return part(`start_${plural}`) + rows.join('') + part(`end_${plural}`);
}

export function styledList(scope: Scope, items: readonly Item[], style: ListStyle): Collection {
  return new Collection(() => items, { ...style, show: () => showStyled(scope, items, style) });
}

export function namesList(
  scope: Scope,
  names: readonly Value[],
  style: ListStyle,
  fieldsOf = (name: Value): Fields => ({ [style.name]: name }),
): Collection {
  return styledList(
    scope,
    names.map((name) => new Item(name, { fields: fieldsOf(name) })),
    style,
  );
}

export function filesList(scope: Scope, paths: readonly RepoPath[], name: string): Collection {
  return namesList(scope, paths, { name }, (path) => ({ file: path, path }));
}

export function copiesList(scope: Scope, copies: Iterable<readonly [RepoPath, RepoPath]>): Collection {
  const pairs = [...copies];
  const items = pairs.map(
    ([path, source]) => new Item(source, { fields: { name: path, path, source } }, () => `${path} (${toText(source)})`),
  );
  return styledList(scope, items, {
    name: 'file_copy',
    plural: 'file_copies',
    terminator: '',
    keys: pairs.map(([path]) => path),
  });
}
