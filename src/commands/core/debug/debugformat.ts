import type { ByteString } from '../../../foundation/base/types';
import { Config } from '../../../foundation/config/config';
import type { Ui } from '../../../foundation/ui/ui';
import { openFormatter } from '../../../languages/template/formatter';
import { requirementsFor, wishedRequirements } from '../../../repository/store/format';
import { UNCOMPRESSED, usesZstd } from '../../../repository/store/requirements';
import { defineCommand } from '../../framework/command';
import { templateOption } from '../../framework/common-options';

type Value = boolean | ByteString;
type Variant = (requirements: ReadonlySet<string>) => Value;

const requires =
  (name: string): Variant =>
  (requirements) =>
    requirements.has(name);

function compressionOf(requirements: ReadonlySet<string>): ByteString {
  if (requirements.has(UNCOMPRESSED)) return 'none';
  return usesZstd(requirements) ? 'zstd' : 'zlib';
}

const VARIANTS: Record<string, Variant> = {
  fncache: requires('fncache'),
  'dirstate-v2': requires('dirstate-v2'),
  'tracked-hint': requires('dirstate-tracked-key-v1'),
  dotencode: requires('dotencode'),
  generaldelta: requires('generaldelta'),
  'share-safe': requires('share-safe'),
  sparserevlog: requires('sparserevlog'),
  'persistent-nodemap': requires('persistent-nodemap'),
  'copies-sdc': requires('exp-copies-sidedata-changeset'),
  'revlog-v2': requires('exp-revlogv2.2'),
  'changelog-v2': requires('exp-changelog-v2'),
  'plain-cl-delta': () => true,
  compression: compressionOf,
  'compression-level': () => 'default',
};

const NAME_WIDTH = 19;

function cell(value: Value, title: string): string {
  const answer = value ? 'yes' : 'no';
  return ` ${(typeof value === 'string' ? value : answer).padStart(title.length)}`;
}

function formatRow(ui: Ui, row: { name: string; repo: Value; config: Value; default: Value }): ByteString {
  const agreement = row.repo === row.default ? 'uptodate' : 'mismatchdefault';
  const state = row.repo === row.config ? agreement : 'mismatchconfig';
  const cells = [
    ui.label(`${row.name}:`.padEnd(NAME_WIDTH), `formatvariant.name.${state}`),
    ui.label(cell(row.repo, 'yes'), `formatvariant.repo.${state}`),
    ui.label(cell(row.config, 'config'), `formatvariant.config.${row.config === row.default ? 'default' : 'special'}`),
    ui.label(cell(row.default, 'default'), 'formatvariant.default'),
  ];
  return `${cells.slice(0, ui.isVerbose ? undefined : 2).join('')}\n`;
}

export default defineCommand({
  usage: '[TEXT]...',
  summary: 'show the formats that the repository uses',
  help: 'With -v, also those that [format] asks for, and the defaults. With texts, only the formats whose names hold one.',
  options: templateOption,
  async run({ ui, repo, args, options }) {
    const { changelog } = repo;
    const formatter = await openFormatter(ui, undefined, 'debugformat', options.template);
    if (formatter.isPlain)
      ui.write(`${'format-variant'.padEnd(NAME_WIDTH)}repo${ui.isVerbose ? ' config default' : ''}\n`);
    const hasPlainChangelog = [...repo.unfiltered.revs()].every((rev) => changelog.deltaBase(rev) === undefined);
    for (const [name, variant] of Object.entries(VARIANTS)) {
      if (args.length && !args.some((part) => name.includes(part))) continue;
      const fields = {
        name,
        repo: name === 'plain-cl-delta' ? hasPlainChangelog : variant(repo.layout.requirements),
        config: variant(wishedRequirements(ui.config)),
        default: variant(requirementsFor(new Config())),
      };
      formatter.item({ fields }, () => formatRow(ui, fields));
    }
    formatter.end();
  },
});
