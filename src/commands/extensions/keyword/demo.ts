import { byKey } from '../../../foundation/base/collections';
import type { ByteString } from '../../../foundation/base/types';
import { parseHgrc, readHgrc } from '../../../foundation/config/hgrc';
import { localPathOf } from '../../../foundation/config/paths';
import { TemporaryFiles } from '../../../foundation/ui/temporary-files';
import type { Host } from '../../../foundation/ui/host';
import { Ui } from '../../../foundation/ui/ui';
import type { Folder } from '../../../foundation/vfs/folder';
import { commitWorkingDirectory } from '../../../operations/commit/commit';
import { readLayout } from '../../../repository/layout';
import { openRepository, uiForPeer } from '../../../repository/open-repository';
import { createRepositoryFiles, requirementsFor } from '../../../repository/store/format';
import { changing } from '../../../repository/transactions/locks';
import { setWorkingBranch, track } from '../../../repository/workdir/tracking';
import { defineCommand, flag, text, type Values } from '../../framework/command';
import { extensionSetting } from '../settings';
import { mapsOf, usualMaps } from './expansion';

const FILE = 'demo.txt';
/** It is a part of the hash that the keywords show. */
const MESSAGE = 'hg keyword configuration and expansion example';
const OPTIONS = { default: flag('d', 'show the built-in ones'), rcfile: text('f', 'FILE', 'read more from this file') };

type Maps = [name: ByteString, template: ByteString][];

/** Says where they come from. */
function chooseMaps(ui: Ui, root: Folder, args: ByteString[], options: Values<typeof OPTIONS>): Maps {
  const { config, host } = ui;
  const keywordSet = extensionSetting(config, 'keywordset.svn') ? 'svn' : 'cvs';
  const hasOwn = config.items('keywordmaps').length > 0;
  if (args.length || options.rcfile) {
    ui.status('\n\tconfiguration using custom keyword template maps\n');
    if (hasOwn) ui.status('\textending current template maps\n');
    if (options.default || !hasOwn) ui.status(`\toverriding default ${keywordSet} keywordset\n`);
    const overrides = [...config.section('keywordmaps')].filter(([, { source }]) => source === '--config');
    if (options.rcfile) readHgrc(config, host.vfs, host.env, localPathOf(options.rcfile, host));
    parseHgrc(config, `[keywordmaps]\n${args.join('\n')}\n`, root.join('.hg/hgrc'), (path) =>
      readHgrc(config, host.vfs, host.env, localPathOf(path, host)),
    );
    for (const [name, { value, source }] of overrides) config.set('keywordmaps', name, value, source);
    return config.items('keywordmaps');
  }
  if (!options.default) {
    ui.status('\n\tconfiguration using current keyword template maps\n');
    return [...mapsOf(ui)];
  }
  ui.status(`\n\tconfiguration using default ${keywordSet} keywordset\n`);
  if (hasOwn) ui.status('\tdisabling current template maps\n');
  return usualMaps(ui);
}

function showSettings(ui: Ui, maps: Maps): void {
  const lines = (items: Maps) => items.toSorted(byKey).map(([name, value]) => `${name} = ${value}\n`);
  const svn = extensionSetting(ui.config, 'keywordset.svn') ? 'True' : 'False';
  ui.write(`[extensions]\nkeyword =\n[keyword]\n${lines(ui.config.items('keyword')).join('')}`);
  ui.write(`[keywordset]\nsvn = ${svn}\n[keywordmaps]\n${lines(maps).join('')}`);
}

/** The example is no commit of the user's, so the page's hooks do not hear of it. */
function withoutCommitHooks(host: Host): Host {
  const { hooks } = host;
  if (!hooks) return host;
  const others: Host['hooks'] = {
    has: (type) => !type.includes('commit') && hooks.has(type),
    run: (...call) => hooks.run(...call),
  };
  return Object.create(host, { hooks: { value: others } }) as Host;
}

/** Commits a file with the keywords to a new repository, which expands them. */
async function commitExample(outerUi: Ui, root: Folder, maps: Maps): Promise<void> {
  const { config, output, encoding } = uiForPeer(outerUi, []);
  const ui = new Ui(withoutCommitHooks(outerUi.host), output, config, encoding);
  config.set('extensions', 'keyword', '');
  config.set('keyword', FILE, '');
  for (const [name, template] of maps) config.set('keywordmaps', name, template);
  for (const [name] of config.items('hooks')) if (/^[^.]*commit/.test(name)) config.unset('hooks', name);
  createRepositoryFiles(root.folder('.hg'), requirementsFor(config));
  const repo = await openRepository(ui, readLayout(root.vfs, root.path));
  const names = maps.map(([name]) => name).sort();
  const content = `$${names.join('$\n$')}$\n`;
  root.write(FILE, content);
  ui.note(`\nkeywords written to ${FILE}:\n${content}hg ci -m '${MESSAGE}'\n`);
  await changing(repo, async () => {
    track(repo, FILE);
    setWorkingBranch(repo, 'demobranch');
    await commitWorkingDirectory(repo, { message: MESSAGE });
  });
}

export default defineCommand({
  usage: '[-d] [-f RCFILE] [TEMPLATEMAP]...',
  summary: 'show the keywords, and what they would expand to',
  help: 'The values are those of a commit to a temporary repository. Arguments such as Name={desc} add keywords.',
  repository: 'optional',
  options: OPTIONS,
  async run({ ui, args, options }) {
    const temporary = new TemporaryFiles(ui.host);
    try {
      const root = temporary.folder('kwdemo');
      ui.note(`creating temporary repository at ${root.path}\n`);
      ui.config.set('keyword', FILE, '');
      const maps = chooseMaps(ui, root, args, options);
      showSettings(ui, maps);
      await commitExample(ui, root, maps);
      ui.status('\n\tkeywords expanded\n');
      ui.write(root.readString(FILE));
    } finally {
      temporary.removeAll();
    }
  },
});
