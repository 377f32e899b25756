import fs from 'node:fs';
import { expect, test } from 'vitest';
import { SETTINGS } from '../../../foundation/config/settings/table';
import { UNAPPLIED } from '../../../foundation/config/settings/unapplied';
import { assemble } from '../../../hosts/assembly';
import { allSettings as loadAllSettings } from '../../framework/all-settings';
import { describeSettings, isSettingWanted, unappliedNames } from './settings';

const allSettings = await loadAllSettings({ wiring: assemble() });

const code = (text) => text && `\`${text}\``;
const row = (...cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |\n`;
const prose = (text) => text.replace(/[*$]/g, '\\$&');

function settingsTable(table) {
  const rows = describeSettings(table).map(({ name, type, usual, description }) =>
    row(code(name), type, code(usual), prose(description)),
  );
  return row('Setting', 'Type', 'Default', 'Meaning') + row('---', '---', '---', '---') + rows.join('');
}

function settingsPage() {
  const ofExtensions = Object.fromEntries(Object.entries(allSettings).filter(([name]) => !(name in SETTINGS)));
  const unapplied = UNAPPLIED.map((group) => row(unappliedNames(group).map(code).join(' '), group.reason));
  return `# Settings

hgwasm reads \`hgrc\` files as \`hg\` does. \`hg help config\` explains their syntax and has the text below, and
\`hg help config.ui.username\` shows one entry. \`NAME\` stands for a name that you choose.

This page is written from the table in \`src/foundation/config/settings\` by \`npm run test:unit -- --update\`.

## The core

${settingsTable(SETTINGS)}
## Extensions

${settingsTable(ofExtensions)}
## Settings that do not apply

Mercurial documents these, and they have no effect here.

${row('Settings', 'Why')}${row('---', '---')}${unapplied.join('')}`;
}

test('the docs show the table of settings', async () => {
  await expect(settingsPage()).toMatchFileSnapshot('../../../../docs/settings.md');
});

test('every setting of the table is read somewhere', () => {
  const files = fs
    .readdirSync('src', { recursive: true, encoding: 'utf8' })
    .filter((name) => /(?<!settings.*)\.ts$/.test(name));
  const source = files.map((name) => fs.readFileSync(`src/${name}`, 'utf8')).join('');
  // A name may be put together, as in `trusted.${kind}`. Its varying part must then stand in the source too.
  const patterns = Array.from(source.matchAll(/`([\w.*:-]*)\$\{\w+\}([\w.:-]*)`/g), ([, before, after]) => ({
    before,
    after,
  }));
  const isPutTogether = (name) =>
    patterns.some(({ before, after }) => {
      if (!`${before}${after}`.includes('.')) return false;
      const middle = name.slice(before.length, name.length - after.length);
      return name === before + middle + after && source.includes(`'${middle}'`);
    });
  // A family may be read as a whole section.
  const isReadWhole = (name) => name.endsWith('.*') && source.includes(`'${name.split('.')[0]}`);
  const isRead = (name) => source.includes(`'${name}'`) || isPutTogether(name) || isReadWhole(name);
  expect(Object.keys(allSettings).filter((name) => !isRead(name))).toEqual([]);
});

test('no setting both takes effect and does not apply', () => {
  const names = new Set(describeSettings(allSettings).map(({ name }) => name));
  expect(UNAPPLIED.flatMap(unappliedNames).filter((name) => names.has(name))).toEqual([]);
});

test.each([
  ['ui.username', 'ui.username', true],
  ['ui.username', 'username', true],
  ['ui.username', 'ui.user', false],
  ['merge-tools.NAME.args', 'merge-tools.args', true],
  ['merge-tools.NAME.args', 'merge-tools.meld.args', true],
  ['merge-tools.NAME.args', 'merge-tools.meld.gui', false],
  ['paths.NAME:pushurl', 'paths.pushurl', true],
  ['hooks.NAME', 'hooks.pretxncommit', true],
])('the entry %s answers help for config.%s: %s', (name, wanted, expected) => {
  expect(isSettingWanted(name, wanted)).toBe(expected);
});
