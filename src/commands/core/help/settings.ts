/** The table of settings as help and the docs show it. */
import { byKey, getOrAdd } from '../../../foundation/base/collections';
import { compare, words } from '../../../foundation/base/strings';
import type { SettingTable } from '../../../foundation/config/settings/definition';
import { UNAPPLIED, type Unapplied } from '../../../foundation/config/settings/unapplied';
import { Ui } from '../../../foundation/ui/ui';
import { allSettings } from '../../framework/all-settings';
import type { Section, Table } from './topic';

export interface DescribedSetting {
  /** With NAME for the part that the user chooses. */
  name: string;
  section: string;
  type: string;
  /** As one would write it in an hgrc. Empty if there is none. */
  usual: string;
  description: string;
}

const shownName = (name: string) => name.replace('*', 'NAME');

function formatDefault(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) return value.join(', ');
  return typeof value === 'number' || typeof value === 'string' ? String(value) : '';
}

/** In the order of their names. An older name has an entry of its own. */
export function describeSettings(table: SettingTable): DescribedSetting[] {
  const described = Object.entries(table).flatMap(([name, { type, default: usual, description, formerly }]) => {
    const own = { name: shownName(name), type: type.name, usual: formatDefault(usual), description };
    return formerly ? [own, { ...own, name: formerly, description: `An older name of ${name}.` }] : [own];
  });
  return described
    .map((setting) => ({ ...setting, section: setting.name.split('.')[0]! }))
    .sort((left, right) => compare(left.section, right.section) || compare(left.name, right.name));
}

export function unappliedNames({ section, keys }: Unapplied): string[] {
  return words(keys).map((key) => shownName(`${section}.${key}`));
}

const INTRODUCTION = `Settings come from /etc/mercurial/hgrc, ~/.hgrc, the repository's .hg/hgrc and --config, and a later one wins.
  HGRCPATH replaces the first two. In a browser the home folder is /home/user.

  A file has [section] lines, and below each its "key = value" lines. An indented line continues a value, and a line that
  starts with # or ; is a comment. "%include FILE" reads another file, and "%unset KEY" takes a setting back.

  A boolean is yes, true, on or 1, or no, false, off or 0. A list has commas or spaces between its items, and double quotes
  around an item that contains them. A size may end in KB, MB or GB. NAME stands for a name that you choose.

  'hg help config.SECTION' and 'hg help config.SECTION.KEY' show parts of this text, and 'hg help -c config' the command.`;

export async function settingSections({ host }: Ui): Promise<Section[]> {
  const sections = new Map<string, Table>();
  const add = (section: string, name: string, meaning: string) =>
    getOrAdd(sections, section, () => []).push([name, meaning]);
  for (const { section, name, type, usual, description } of describeSettings(await allSettings(host)))
    add(section, name, `${description} (${type}${usual && `; default: ${usual}`})`);
  for (const group of UNAPPLIED)
    for (const name of unappliedNames(group)) add(group.section, name, `Does not apply. ${group.reason}`);
  return [INTRODUCTION, ...[...sections].sort(byKey)];
}

/** Whether `hg help config.WANTED` asks for a setting: by its full name, without its section or NAME, or with NAME filled in. */
export function isSettingWanted(name: string, wanted: string): boolean {
  const bare = name.replace(/NAME[.:]/, '');
  if ([name, bare, bare.slice(bare.indexOf('.') + 1)].includes(wanted)) return true;
  const [before = '', after] = name.split('NAME');
  return after !== undefined && wanted.startsWith(before) && wanted.endsWith(after);
}
