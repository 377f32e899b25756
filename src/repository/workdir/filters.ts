/** `[encode]` and `[decode]` pass matching files through a shell command on their way into and out of the store. */
import { type Bytes, NO_BYTES } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import type { Matcher } from '../../foundation/match/matcher';
import { compilePatterns } from '../../foundation/match/patterns';
import { addOnsOf } from '../add-ons';
import type { Layout } from '../layout';
import type { Repository } from '../repository';
import { describeExit } from '../../foundation/ui/editor';
import type { Host } from '../../foundation/ui/host';
import { TemporaryFiles } from '../../foundation/ui/temporary-files';
import { nativePath } from '../../foundation/vfs/disk';

type Section = 'encode' | 'decode';

interface Rule {
  matcher: Matcher;
  command: ByteString;
}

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

function runFilter(repo: Repository, section: Section, path: RepoPath, command: ByteString, input: Bytes): Bytes {
  const builtIn = addOnsOf(repo).flatMap(({ namedFilters = {} }) => Object.entries(namedFilters));
  const named = builtIn.find(([name]) => command.startsWith(name));
  if (named) return named[1](input);
  const { host } = repo.ui;
  if (!host.runShell)
    throw new HgError('UNSUPPORTED', `cannot run the [${section}] filter for ${path}: a browser has no shell`);
  if (command.startsWith('tempfile:')) return filterThroughFiles(host, command.replace(/^tempfile:\s*/, ''), input);
  return host.runShell({ command: command.replace(/^pipe:\s*/, ''), cwd: host.cwd, env: {}, input }).output;
}

function compileRules({ ui, root }: Repository, section: Section): Rule[] {
  const scope = { root, cwd: root.path, looksAtDisk: true, warn: (message: string) => ui.warn(message) };
  const rules = ui.config.items(section).filter(([, command]) => command !== '!');
  return rules.map(([pattern, command]) => ({
    command,
    matcher: compilePatterns(scope, { patterns: [pattern], defaultKind: 'glob' }),
  }));
}

const knownRules = { encode: new WeakMap<Layout, Rule[]>(), decode: new WeakMap<Layout, Rule[]>() };

/** As in `hg`, the rules that a command first uses hold until its end, though an update may bring others. */
function filterRules(repo: Repository, section: Section): Rule[] {
  const known = knownRules[section];
  if (!known.has(repo.layout)) known.set(repo.layout, compileRules(repo, section));
  return known.get(repo.layout)!;
}

function filterFor(section: Section): (repo: Repository, path: RepoPath, data: Bytes) => Bytes {
  const convert = section === 'encode' ? 'toStore' : 'toWorkingFolder';
  return (repo, path, given) => {
    let input = given;
    for (const addOn of addOnsOf(repo)) input = addOn[convert]?.(path, input) ?? input;
    const command = filterRules(repo, section).find(({ matcher }) => matcher.matches(path))?.command;
    return command === undefined ? input : runFilter(repo, section, path, command, input);
  };
}

/** Whether what is stored of a working file may differ from its bytes. Fails for a fault in the filters' patterns. */
export function encodesFiles(repo: Repository): boolean {
  return filterRules(repo, 'encode').length > 0 || addOnsOf(repo).some((addOn) => 'toStore' in addOn);
}

export const decodeForWorkingFolder = filterFor('decode');
export const encodeForStore = filterFor('encode');
