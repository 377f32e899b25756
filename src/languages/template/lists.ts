/** The lists that keywords give. A style shows one through its templates `start_NAMES`, `NAME`, `last_NAME` and `end_NAMES`. */
import type { ByteString, RepoPath } from '../../foundation/base/types';
import type { Scope } from './scope';
import { Collection, type CollectionOptions, type Fields, Item, toText, type Value } from './values';

export interface ListStyle extends CollectionOptions {
  name: string;
  plural?: string;
  separator?: string;
}

function showStyled(
  scope: Scope,
  items: readonly Item[],
  { name, plural = `${name}s`, separator = ' ' }: ListStyle,
): ByteString {
  const { library } = scope;
  const part = (template: string, inner = scope) => (library.has(template) ? library.render(template, inner) : '');
  if (!items.length) return part(`no_${plural}`);
  if (!library.has(name)) return items.map((item) => item.show()).join(separator);
  const rows = items.map(({ value, mapping }, index) => {
    const template = index === items.length - 1 && library.has(`last_${name}`) ? `last_${name}` : name;
    return part(template, scope.with({ ...mapping, fields: { [name]: value, ...mapping.fields } }));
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
    separator: '',
    keys: pairs.map(([path]) => path),
  });
}
