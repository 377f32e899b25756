/** Keywords for the command and its surroundings, which need no changeset. */
import { byKey } from '../../../foundation/base/collections';
import { pathTable } from '../../../foundation/ui/path-table';
import type { Ui } from '../../../foundation/ui/ui';
import { nativePath } from '../../../foundation/vfs/disk';
import { styledList } from '../lists';
import type { Keyword, Scope } from '../scope';
import { Collection, dictOf, Item, type Value } from '../values';

function verbosityOf(ui: Ui): string {
  if (ui.isDebug) return 'debug';
  if (ui.isQuiet) return 'quiet';
  return ui.isVerbose ? 'verbose' : '';
}

function peerUrls({ ui, repo }: Scope): Value {
  if (!repo) return null;
  const paths = new Map(pathTable(ui).map((path) => [path.name, path]));
  const entries = [...paths].sort(byKey);
  const items = entries.map(([name, { location, options }]) => {
    const fields = { name, url: location, ...Object.fromEntries(options) };
    return new Item(location, { fields }, () => `${name}=${location}`);
  });
  return new Collection(() => items, { keys: entries.map(([name]) => name) });
}

/** Only those that `experimental.exportableenviron` lists, as the others may hold secrets. */
function exportedVariables(scope: Scope): Value {
  const { config, host } = scope.ui;
  const names = [...new Set(config.value('experimental.exportableenviron'))].sort();
  const entries = names.flatMap((name) => (host.env[name] === undefined ? [] : [[name, host.env[name]] as const]));
  const { items, options } = dictOf(entries);
  return styledList(scope, items, { name: 'envvar', terminator: '', keys: options.keys });
}

export const ENVIRONMENT_KEYWORDS: Record<string, Keyword> = {
  // Commands and `%` give these two as fields, which hide the keywords.
  index: { summary: 'The position in the output or the list, from 0.', value: () => 0 },
  graphwidth: { summary: 'The width of the graph beside it, or 0.', value: () => 0 },
  termwidth: { summary: 'The width of the terminal.', value: ({ ui }) => ui.columns },
  verbosity: { summary: 'debug, quiet, verbose, or nothing.', value: ({ ui }) => verbosityOf(ui) },
  reporoot: {
    summary: 'The top folder of the repository.',
    value: ({ repo, ui }) => repo && nativePath(ui.host.vfs, repo.root.path),
  },
  peerurls: { summary: 'The locations in [paths], with name and url.', value: peerUrls },
  envvars: { summary: '', value: exportedVariables },
};
