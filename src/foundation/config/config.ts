import { getOrAdd } from '../base/collections';
import { ConfigError } from '../base/errors';
import { parseBoolean, parseInteger } from '../base/strings';
import type { ByteString } from '../base/types';

export interface Setting {
  readonly value: ByteString;
  /** Where the value came from, such as `file:line` or `--config`. */
  readonly source: ByteString;
  /** The folder that a relative path in the value starts from. */
  readonly base?: ByteString;
}

/** Items are separated by spaces or commas, and may stand in double quotes. */
export function parseList(text: ByteString): ByteString[] {
  const items = text.matchAll(/"((?:\\"|[^"])*)"|[^ \t-\r,]+/g);
  return Array.from(items, ([whole, quoted]) => (quoted ?? whole).replaceAll('\\"', '"'));
}

/** Settings by section and name. A section keeps its settings in the order in which they were last set. */
export class Config {
  private readonly sections = new Map<ByteString, Map<ByteString, Setting>>();

  /** The same layers, with the files too that were skipped because another user owns them. Missing if none was. */
  withUntrusted: Config | undefined;
  /** Why a file of the repository's settings is left out altogether. */
  unreadable: string | undefined;

  set(section: ByteString, name: ByteString, value: ByteString, source: ByteString = '', base?: ByteString): void {
    this.unset(section, name);
    getOrAdd(this.sections, section, () => new Map()).set(name, { value, source, base });
  }

  unset(section: ByteString, name: ByteString): void {
    this.sections.get(section)?.delete(name);
  }

  sectionNames(): ByteString[] {
    return [...this.sections.keys()].sort();
  }

  section(name: ByteString): ReadonlyMap<ByteString, Setting> {
    return this.sections.get(name) ?? new Map();
  }

  items(section: ByteString): [name: ByteString, value: ByteString][] {
    return Array.from(this.section(section), ([name, { value }]) => [name, value]);
  }

  get(section: ByteString, name: ByteString): ByteString | undefined {
    return this.sections.get(section)?.get(name)?.value;
  }

  private parsed<Value>(
    section: ByteString,
    name: ByteString,
    kind: string,
    parse: (text: ByteString) => Value | undefined,
  ) {
    const text = this.get(section, name);
    const value = text === undefined ? undefined : parse(text);
    if (text === undefined || value !== undefined) return value;
    throw new ConfigError(`${section}.${name} is not a ${kind} ('${text}')`);
  }

  boolean(section: ByteString, name: ByteString): boolean | undefined {
    return this.parsed(section, name, 'boolean', parseBoolean);
  }

  integer(section: ByteString, name: ByteString): number | undefined {
    return this.parsed(section, name, 'valid integer', parseInteger);
  }

  list(section: ByteString, name: ByteString): ByteString[] {
    return parseList(this.get(section, name) ?? '');
  }
}
