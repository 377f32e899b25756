/** Which tool merges a file: `--tool`, `HGMERGE`, `[merge-patterns]`, `ui.merge`, `[merge-tools]`, and last an internal one. */
import { attempt, HgError } from '../../foundation/base/errors';
import { expandPath } from '../../foundation/base/paths';
import { quote } from '../../foundation/base/strings';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import { compilePatterns } from '../../foundation/match/patterns';
import { shellPath } from '../../foundation/ui/shell';
import type { Ui } from '../../foundation/ui/ui';
import { keepsFlags, resolveGiven, splitPathList } from '../../foundation/vfs/disk';
import type { Repository } from '../../repository/repository';

/** These pick a side or ask, so they work on any kind of file. */
const WITHOUT_MERGING = ['local', 'other', 'fail', 'prompt'];
const DUMPING = ['dump', 'forcedump'];
const INTERNAL = [
  ...WITHOUT_MERGING,
  ...DUMPING,
  'merge',
  'merge3',
  'mergediff',
  'union',
  'merge-local',
  'merge-other',
];

export interface Tool {
  /** As the configuration calls it. */
  name: ByteString;
  /** Set for an internal tool, without its colon. */
  internal?: string;
  /** The shell words that start an external one. Missing for one of the page's. */
  command?: ByteString;
}

export interface FileKind {
  isBinary: boolean;
  isSymlink: boolean;
  /** One side deleted the file. */
  isChangeDelete: boolean;
}

function findExecutable({ host, config }: Ui, name: ByteString): ByteString | undefined {
  const program = expandPath(config.value('merge-tools.*.executable', name) ?? name, host.env);
  if (!host.runShell) return undefined;
  const { vfs, env, cwd } = host;
  const places = /[/\\]/.test(program)
    ? [program]
    : splitPathList(vfs, env.PATH ?? '').map((folder) => `${folder || '.'}/${program}`);
  // Windows knows a program by its ending.
  const endings = keepsFlags(vfs) ? [''] : ['', ...splitPathList(vfs, env.PATHEXT ?? '.EXE')];
  const isProgram = (candidate: ByteString) => {
    const stat = attempt(() => vfs.stat(resolveGiven(vfs, cwd, candidate)), 'EACCES');
    return stat && stat.kind !== 'directory' && (stat.mode & 0o111 || !keepsFlags(vfs));
  };
  return places.flatMap((place) => endings.map((ending) => place + ending)).find(isProgram);
}

function findTool(ui: Ui, name: ByteString): Tool | undefined {
  const internal = /^(?:internal)?:(.*)/.exec(name)?.[1];
  if (internal === 'tagmerge')
    throw new HgError('UNSUPPORTED', 'the experimental tool :tagmerge is not supported', 'use :union');
  if (internal && INTERNAL.includes(internal)) return { name, internal };
  if (ui.host.mergeTools?.has(name)) return { name };
  const executable = findExecutable(ui, name);
  return executable === undefined ? undefined : { name, command: shellPath(ui.host, executable) };
}

const takesDeletions = (tool: Tool | undefined) => WITHOUT_MERGING.includes(tool?.internal ?? '');

export function pickTool(repo: Repository, path: RepoPath, { isBinary, isSymlink, isChangeDelete }: FileKind): Tool {
  const { ui, root } = repo;
  const { config, host } = ui;
  const prompt = { name: ':prompt', internal: 'prompt' };
  const isStrict = config.value('merge.strict-capability-check');
  const can = ({ name, internal }: Tool, ability: 'binary' | 'symlink' | 'gui', trustsInternal = isStrict) =>
    internal
      ? trustsInternal && [...WITHOUT_MERGING, ...DUMPING].includes(internal)
      : config.value(`merge-tools.*.${ability}`, name);
  const usable = (name: ByteString, pattern: ByteString | undefined, needsBinary: boolean): Tool | undefined => {
    const tool = findTool(ui, name);
    const shown = pattern ? `${name} (for pattern ${pattern})` : name;
    let complaint: string | undefined;
    if (!tool) complaint = pattern ? `couldn't find merge tool ${shown}` : '';
    else if (isSymlink && !can(tool, 'symlink')) complaint = `tool ${shown} can't handle symlinks`;
    else if (needsBinary && !can(tool, 'binary')) complaint = `tool ${shown} can't handle binary`;
    else if (isChangeDelete && !takesDeletions(tool)) complaint = '';
    else if (tool.command && can(tool, 'gui') && !host.env.DISPLAY && !host.env.WAYLAND_DISPLAY)
      complaint = `tool ${shown} requires a GUI`;
    if (complaint) ui.warn(`${complaint}\n`);
    if (!tool && !pattern) ui.note(`couldn't find merge tool ${name}\n`);
    return complaint === undefined ? tool : undefined;
  };

  const forced = config.value('ui.forcemerge');
  const demanded = forced || host.env.HGMERGE;
  if (demanded) {
    const tool = (forced || demanded.includes(':') ? findTool(ui, demanded) : undefined) ?? {
      name: demanded,
      command: demanded,
    };
    return isChangeDelete && !takesDeletions(tool) ? prompt : tool;
  }
  const scope = { root, cwd: root.path, looksAtDisk: false, warn: (message: ByteString) => ui.warn(message) };
  for (const [pattern, name] of config.items('merge-patterns')) {
    const tool = compilePatterns(scope, { patterns: [pattern], defaultKind: 'glob' }).matches(path)
      ? usable(name, pattern, isBinary && isStrict)
      : undefined;
    if (tool && isBinary && !can(tool, 'binary', true)) {
      ui.warn(
        `warning: check merge-patterns configurations, if ${quote(name)} for binary file ${quote(path)} is unintentional\n(see 'hg help merge-tools' for binary files capability)\n`,
      );
    }
    if (tool) return tool;
  }
  const configured = [...new Set(config.items('merge-tools').map(([key]) => key.split('.')[0]!))].sort();
  const priority = (name: ByteString) => config.value('merge-tools.*.priority', name);
  const ranked = configured
    .filter((name) => !config.value('merge-tools.*.disabled', name))
    .sort((left, right) => priority(right) - priority(left));
  const preferred = config.value('ui.merge');
  const preferredTool = preferred ? usable(preferred, path, isBinary) : undefined;
  if (preferredTool) return preferredTool;
  for (const name of [...ranked, 'hgmerge']) {
    const tool = usable(name, undefined, isBinary);
    if (tool) return tool;
  }
  if (!isSymlink && !isBinary && !isChangeDelete) return { name: ':merge', internal: 'merge' };
  if (!isChangeDelete || ranked.length) ui.warn(`no tool found to merge ${path}\n`);
  return prompt;
}

export function useMergeTool(ui: Ui, tool: ByteString | undefined): void {
  if (tool) ui.config.set('ui', 'forcemerge', tool, '--tool');
}
