import { getOrAdd } from '../base/collections';
import { ConfigError } from '../base/errors';
import { splitOnce } from '../base/strings';
import type { ByteString } from '../base/types';
import type { ChosenPart, SettingTable, SettingType, ValueOf } from './settings/definition';
import { type Settings, SETTINGS } from './settings/table';

export interface Setting {
  readonly value: ByteString;
  /** Where the value came from, such as `file:line` or `--config`. */
  readonly source: ByteString;
  /** The folder that a relative path in the value starts from. */
  readonly base?: ByteString;
}

/** Settings by section and name. A section keeps its settings in the order in which they were last set. */
export class Config {
  private readonly sections = new Map<ByteString, Map<ByteString, Setting>>();

  /** These settings plus those of the files that were skipped because another user owns them. Missing if none was. */
  withUntrusted: Config | undefined;
  /** Why a file of the repository's settings is left out altogether. */
  unreadable: string | undefined;

  set(section: ByteString, name: ByteString, value: ByteString, source: ByteString = '', base?: ByteString): void {
    this.unset(section, name);
    getOrAdd(this.sections, section, () => new Map()).set(name, { value, source, base });
  }

  /** A section may mean something by being there, even if it is empty. */
  addSection(section: ByteString): void {
    getOrAdd(this.sections, section, () => new Map());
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

  /** The raw text, for files that only share the syntax of hgrc, and for names that come from the user. */
  get(section: ByteString, name: ByteString): ByteString | undefined {
    return this.sections.get(section)?.get(name)?.value;
  }

  /** For a setting whose name is not known in advance. Undefined if it is not set. */
  parsed<Value>(section: ByteString, name: ByteString, type: SettingType<Value>): Value | undefined {
    const text = this.get(section, name);
    if (text === undefined) return undefined;
    const value = type.parse(text);
    if (value === undefined) throw new ConfigError(`${section}.${name} is not a ${type.noun} ('${text}')`);
    return value;
  }

  /** A setting of the table, or its default. `part` fills the `*` in its name. */
  value<Name extends keyof Settings>(name: Name, ...part: ChosenPart<Name>): ValueOf<Settings[Name]> {
    return readCore(this, name, ...part);
  }
}

/** Makes the function that reads the settings of a table. */
export function readerOf<Table extends SettingTable>(table: Table) {
  return <Name extends keyof Table & string>(config: Config, name: Name, ...[part]: ChosenPart<Name>) => {
    const { type, formerly, default: usual } = table[name]!;
    const read = (fullName: string) => {
      const [section, key = ''] = splitOnce(fullName, '.');
      return config.parsed(section, part === undefined ? key : key.split('*').join(part), type);
    };
    return (read(name) ?? (formerly && read(formerly)) ?? usual) as ValueOf<Table[Name]>;
  };
}

const readCore = readerOf(SETTINGS);
