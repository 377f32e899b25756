import { toBytes } from '../../../foundation/base/bytes';
import { hasCode, HgError, messageOf } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import type { Config } from '../../../foundation/config/config';
import { SYSTEM_HGRC, userHgrcPaths } from '../../../foundation/config/layers';
import { editFile } from '../../../foundation/ui/editor';
import type { Ui } from '../../../foundation/ui/ui';
import { openFormatter } from '../../../languages/template/formatter';
import type { Repository } from '../../../repository/repository';
import { allSettings } from '../../framework/all-settings';
import { atMostOne, defineCommand, flag } from '../../framework/command';
import { templateOption } from '../../framework/common-options';
import { defaultOf } from './default-values';
import { newSettingsFile } from './new-settings-files';

function fileToEdit(ui: Ui, repo: Repository | undefined, place: string): ByteString {
  if (place === 'global') return SYSTEM_HGRC;
  if (place === 'edit') {
    const paths = userHgrcPaths(ui.host);
    if (!paths.length) throw new HgError('ABORT', 'there is no home folder for the settings', 'set HOME');
    return paths.find((path) => ui.host.vfs.stat(path)) ?? paths[0]!;
  }
  if (!repo)
    throw new HgError('INPUT', `can't use --${place === 'nonShared' ? 'non-shared' : place} outside a repository`);
  const { hg, source, requirements } = repo.layout;
  if (place !== 'shared') return hg.join(place === 'local' ? 'hgrc' : 'hgrc-not-shared');
  if (source === hg) throw new HgError('INPUT', "repository is not shared; can't use --shared");
  if (!requirements.has('share-safe'))
    throw new HgError('INPUT', 'share safe feature not enabled; unable to edit shared source repository config');
  return source.join('hgrc');
}

async function editSettings(ui: Ui, path: ByteString, start: ByteString) {
  if (!ui.host.vfs.stat(path)) ui.host.vfs.write(path, toBytes(start));
  try {
    await editFile(ui, path);
  } catch (error) {
    // Nothing was under way that the user could have given up.
    throw hasCode(error, 'CANCELED') ? new HgError('INPUT', messageOf(error)) : error;
  }
}

/** `names` are sections or `section.name` pairs. Without any, every setting matches. */
function matchingSettings(config: Config, names: ByteString[]) {
  return config.sectionNames().flatMap((section) => {
    const entries = [...config.section(section)];
    const settings = entries.map(([key, { value, source }]) => ({ name: `${section}.${key}`, value, source }));
    return !names.length || names.includes(section) ? settings : settings.filter(({ name }) => names.includes(name));
  });
}

export default defineCommand({
  usage: '[-u] [NAME]...',
  summary: 'show or edit settings',
  help: `Shows all settings, those of a section, or the value of one section.name. Exits with 1 if there is none.
    'hg help config' explains the files and each setting.`,
  repository: 'optional',
  options: {
    untrusted: flag('u', 'include files that belong to other users'),
    edit: flag('e', "edit the user's settings"),
    local: flag('l', "edit the repository's settings"),
    source: flag('', 'show where each value comes from'),
    shared: flag('', "edit the settings of the share's source"),
    nonShared: flag('', 'edit the settings that shares do not inherit'),
    global: flag('g', "edit the system's settings"),
    ...templateOption,
  },
  async run({ ui, repo, args, options }) {
    const place = atMostOne(options, 'local', 'global', 'shared', 'nonShared') ?? (options.edit ? 'edit' : undefined);
    if (place) return editSettings(ui, fileToEdit(ui, repo, place), newSettingsFile(place));
    const config = (options.untrusted && ui.config.withUntrusted) || ui.config;
    const isSingle = args.length === 1 && args[0]!.includes('.');
    const formatter = await openFormatter(ui, undefined, 'config', options.template);
    const table = await allSettings(ui.host);
    const settings = matchingSettings(config, args);
    for (const { name, value, source } of settings) {
      const origin = options.source || ui.isDebug ? `${source || 'none'}: ` : '';
      formatter.item(
        { fields: { name, value, source, defaultvalue: defaultOf(table, name) } },
        () => `${origin}${isSingle ? '' : `${name}=`}${value.replaceAll('\n', '\\n')}\n`,
      );
    }
    formatter.end();
    return settings.length ? 0 : 1;
  },
});
