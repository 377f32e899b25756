/** The `{defaultvalue}` of `hg config`. */
import type { ByteString } from '../../../foundation/base/types';
import type { SettingTable } from '../../../foundation/config/settings/definition';
import { USUAL_IN_HG } from '../../../foundation/config/settings/unapplied';
import { listOf, type Value } from '../../../languages/template/values';

/** Where `hg` states a default in another form than our table. Undefined where it states none, not even null. */
const AS_HG_STATES: Readonly<Record<string, unknown>> = {
  'alias.*': undefined,
  'alias.*:doc': undefined,
  'blackbox.ignore': ['chgserver', 'cmdserver', 'extension'],
  'blackbox.maxsize': '1 MB',
  'bundle.mainreporoot': '',
  'commands.commit.interactive.unified': null,
  'commands.revert.interactive.unified': null,
  'commands.status.relative': false,
  'eol.native': '\n',
  'experimental.evolution.allowdivergence': false,
  'experimental.extendedheader.index': null,
  'experimental.graphstyle.grandparent': undefined,
  'experimental.graphstyle.missing': undefined,
  'experimental.graphstyle.parent': undefined,
  'hooks.*': undefined,
  'hooks.*:run-with-plain': true,
  'hooks.priority.*': undefined,
  'http.timeout': null,
  'largefiles.minsize': undefined,
  'lfs.track': 'none()',
  'progress.width': undefined,
  'subrepos.allowed': undefined,
  'transplant.log': null,
  'ui.editor': undefined,
  'ui.fallbackencoding': null,
  'ui.promptecho': false,
  'ui.timeout': '600',
  'web.contact': null,
};

/** The name's own entry, or else the longest one whose `*` can stand for a part of it. */
function entryFor(table: SettingTable, name: ByteString): string {
  if (Object.hasOwn(table, name)) return name;
  const fitting = Object.keys(table).filter((pattern) => {
    const [start, end] = pattern.split('*');
    return end !== undefined && name.startsWith(start!) && name.endsWith(end);
  });
  return fitting.sort((one, other) => other.length - one.length)[0] ?? name;
}

export function defaultOf(table: SettingTable, name: ByteString): Value | undefined {
  const entry = entryFor(table, name);
  const usual = Object.hasOwn(AS_HG_STATES, entry)
    ? AS_HG_STATES[entry]
    : (table[entry]?.default ?? USUAL_IN_HG[name] ?? null);
  return Array.isArray(usual) ? listOf(usual as ByteString[], 'value') : (usual as Value);
}
