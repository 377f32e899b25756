import type { ByteString } from '../../../foundation/base/types';
import { Config } from '../../../foundation/config/config';
import { openFormatter } from '../../../languages/template/formatter';
import { requirementsFor } from '../../../repository/store/format';
import { usesZstd } from '../../../repository/store/requirements';
import { defineCommand } from '../../framework/command';
import { templateOption } from '../../framework/common-options';

type Variant = (requirements: ReadonlySet<string>) => boolean | ByteString;

const requires =
  (name: string): Variant =>
  (requirements) =>
    requirements.has(name);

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
  compression: (requirements) => (usesZstd(requirements) ? 'zstd' : 'zlib'),
  'compression-level': () => 'default',
};

const NAME_WIDTH = 19;

function cell(value: boolean | ByteString, width: number): string {
  const answer = value ? 'yes' : 'no';
  return ` ${(typeof value === 'string' ? value : answer).padStart(width)}`;
}

export default defineCommand({
  usage: '[TEXT]...',
  summary: 'show the formats that the repository uses',
  help: 'With -v, also those that [format] asks for, and the defaults. With texts, only the formats whose names hold one.',
  options: templateOption,
  async run({ ui, repo, args, options }) {
    const { changelog } = repo;
    const formatter = await openFormatter(ui, repo, 'debugformat', options.template);
    if (formatter.isPlain)
      ui.write(`${'format-variant'.padEnd(NAME_WIDTH)}repo${ui.isVerbose ? ' config default' : ''}\n`);
    const hasPlainChangelog = [...repo.unfiltered.revs()].every((rev) => changelog.deltaBase(rev) === undefined);
    for (const [name, variant] of Object.entries(VARIANTS)) {
      if (args.length && !args.some((part) => name.includes(part))) continue;
      const own = name === 'plain-cl-delta' ? hasPlainChangelog : variant(repo.layout.requirements);
      const config = variant(requirementsFor(ui.config));
      const usual = variant(requirementsFor(new Config()));
      formatter.item({ fields: { name, repo: own, config, default: usual } }, () => {
        const more = ui.isVerbose ? cell(config, 'config'.length) + cell(usual, 'default'.length) : '';
        return `${`${name}:`.padEnd(NAME_WIDTH)}${cell(own, 'yes'.length)}${more}\n`;
      });
    }
    formatter.end();
  },
});
