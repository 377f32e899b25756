/** `[encode]` and `[decode]` pass matching files through a shell command on their way into and out of the store. */
import { type Bytes, NO_BYTES } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import { compilePatterns } from '../../foundation/match/patterns';
import { addOnsOf } from '../add-ons';
import { derived } from '../derived';
import type { Repository } from '../repository';
import { describeExit } from '../../foundation/ui/editor';
import type { Host } from '../../foundation/ui/host';
import { TemporaryFiles } from '../../foundation/ui/temporary-files';
import { nativePath } from '../../foundation/vfs/disk';

function filterThroughFiles(host: Host, template: ByteString, input: Bytes): Bytes {
  const temporary = new TemporaryFiles(host);
  try {
    const inFile = temporary.file('hg-filter-in', input);
    const outFile = temporary.file('hg-filter-out', NO_BYTES);
    const command = template.replace(/INFILE|OUTFILE/g, (name) =>
      nativePath(host.vfs, name === 'INFILE' ? inFile : outFile),
    );
    const { exitCode } = host.runShell!({ command, cwd: host.cwd, env: {} });
    if (exitCode) throw new HgError('ABORT', `command '${command}' failed: ${describeExit(exitCode)}`);
    return host.vfs.read(outFile);
  } finally {
    temporary.removeAll();
  }
}

function filterFor(section: 'encode' | 'decode'): (repo: Repository, path: RepoPath, data: Bytes) => Bytes {
  const rulesOf = derived(({ ui, root }) => {
    const scope = { root, cwd: root.path, looksAtDisk: false, warn: (message: string) => ui.warn(message) };
    const rules = ui.config.items(section).filter(([, command]) => command !== '!');
    return rules.map(([pattern, command]) => ({
      command,
      matcher: compilePatterns(scope, { patterns: [pattern], defaultKind: 'glob' }),
    }));
  });
  const convert = section === 'encode' ? 'toStore' : 'toWorkingFolder';
  return (repo, path, given) => {
    let input = given;
    for (const addOn of addOnsOf(repo)) input = addOn[convert]?.(path, input) ?? input;
    const command = rulesOf(repo).find(({ matcher }) => matcher.matches(path))?.command;
    if (command === undefined) return input;
    const { host } = repo.ui;
    if (!host.runShell)
      throw new HgError('UNSUPPORTED', `cannot run the [${section}] filter for ${path}: a browser has no shell`);
    if (command.startsWith('tempfile:')) return filterThroughFiles(host, command.replace(/^tempfile:\s*/, ''), input);
    return host.runShell({ command: command.replace(/^pipe:\s*/, ''), cwd: host.cwd, env: {}, input }).output;
  };
}

export const decodeForWorkingFolder = filterFor('decode');
export const encodeForStore = filterFor('encode');
