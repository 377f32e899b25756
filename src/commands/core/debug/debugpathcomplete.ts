import { pathBelow, resolvePath } from '../../../foundation/base/paths';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { legacyFields } from '../../../repository/dirstate/dirstate-v1';
import type { Repository } from '../../../repository/repository';
import { fromCurrentFolder } from '../../../repository/workdir/path-display';
import { defineCommand, flag } from '../../framework/command';

/** What the paths must start with. The whole name of a folder stands for what is in it. */
function prefixOf({ root, ui }: Repository, typed: ByteString): RepoPath | undefined {
  const path = pathBelow(root.path, resolvePath(ui.host.cwd, typed));
  return path && root.hasFolder(path) ? `${path}/` : path;
}

function upToNextSlash(path: RepoPath, start: number): RepoPath {
  const slash = path.indexOf('/', start);
  return slash < 0 ? path : path.slice(0, slash);
}

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'list the tracked paths that start with a word',
  help: 'Shells complete with this. A path is completed up to its next slash.',
  options: {
    full: flag('f', 'complete whole paths'),
    normal: flag('n', 'take the files that are neither added nor removed'),
    added: flag('a', 'take the added files'),
    removed: flag('r', 'take the removed files'),
  },
  run({ ui, repo, args, options: { full, normal, added, removed } }) {
    const wanted: Record<string, boolean | undefined> = { n: normal, m: normal, a: added, r: removed };
    const takesAll = !normal && !added && !removed;
    const entries = [...dirstateOf(repo).entries].filter(([, entry]) => takesAll || wanted[legacyFields(entry)[0]]);
    const prefixes = (args.length ? args : ['']).flatMap((typed) => prefixOf(repo, typed) ?? []);
    const completions = prefixes.flatMap((prefix) =>
      entries
        .filter(([path]) => path.startsWith(prefix))
        .map(([path]) => (full ? path : upToNextSlash(path, prefix.length))),
    );
    const shown = [...new Set(completions)].sort().map(fromCurrentFolder(repo));
    ui.write(`${shown.map((path) => path || '.').join('\n')}\n`);
  },
});
