/** `[encode]` and `[decode]` pass matching files through a shell command on their way into and out of the store. */
import type { Bytes } from '../base/bytes';
import { HgError } from '../base/errors';
import type { RepoPath } from '../base/types';
import { compilePatterns } from '../match/patterns';
import { derived } from '../repo/derived';
import type { Repository } from '../repo/repository';

function filterFor(section: 'encode' | 'decode'): (repo: Repository, path: RepoPath, data: Bytes) => Bytes {
  const rulesOf = derived(({ ui, root }) => {
    const scope = { root, cwd: root.path, looksAtDisk: false, warn: (message: string) => ui.warn(message) };
    const rules = ui.config.items(section).filter(([, command]) => command !== '!');
    return rules.map(([pattern, command]) => ({
      command,
      matcher: compilePatterns(scope, { patterns: [pattern], defaultKind: 'glob' }),
    }));
  });
  return (repo, path, input) => {
    const command = rulesOf(repo).find(({ matcher }) => matcher.matches(path))?.command;
    if (command === undefined) return input;
    const { host } = repo.ui;
    if (!host.runShell || command.startsWith('tempfile:')) {
      throw new HgError(
        'UNSUPPORTED',
        `cannot run the [${section}] filter for ${path}: ${command}`,
        'only pipe filters work, and only under Node',
      );
    }
    return host.runShell({ command: command.replace(/^pipe:\s*/, ''), cwd: host.cwd, env: {}, input }).output;
  };
}

export const decodeForWorkingFolder = filterFor('decode');
export const encodeForStore = filterFor('encode');
