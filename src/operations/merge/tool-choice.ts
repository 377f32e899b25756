/** Which tool merges a file: `--tool`, `HGMERGE`, `[merge-patterns]`, `ui.merge`, `[merge-tools]`, and last an internal one. */
import { attempt } from '../../foundation/base/errors';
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
  'union-other-first',
  'merge-local',
  'merge-other',
  'tagmerge',
];

export interface Tool {
  /** As the configuration calls it. */
  name: ByteString;
  /** Set for an internal tool, without its colon. */
  internal?: string;
  /** The shell words that start an external one. Missing for a callback that the page provides. */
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
    const path = resolveGiven(vfs, cwd, candidate);
    const stat = attempt(() => vfs.stat(vfs.realPath(path)), 'EACCES', 'ENOENT', 'ENOTDIR', 'ELOOP');
    return stat && stat.kind !== 'directory' && (stat.mode & 0o111 || !keepsFlags(vfs));
  };
  return places.flatMap((place) => endings.map((ending) => place + ending)).find(isProgram);
}

function findTool(ui: Ui, name: ByteString): Tool | undefined {
  const internal = /^(?:internal)?:(.*)/.exec(name)?.[1];
  if (internal && INTERNAL.includes(internal)) return { name, internal };
  if (ui.host.mergeTools?.has(name)) return { name };
  const executable = findExecutable(ui, name);
  return executable === undefined ? undefined : { name, command: shellPath(ui.host, executable) };
}

const PROMPT: Tool = { name: ':prompt', internal: 'prompt' };
const LINE_MERGE: Tool = { name: ':merge', internal: 'merge' };

const takesDeletions = (tool: Tool) => WITHOUT_MERGING.includes(tool.internal ?? '');
const takesAnyContent = (internal: string) => WITHOUT_MERGING.includes(internal) || DUMPING.includes(internal);

/** A tool that the settings propose for a file. */
interface Candidate {
  name: ByteString;
  /** What messages give as the reason why it was proposed. */
  pattern?: ByteString;
  /** A rule of `[merge-patterns]` is taken at its word for binary files, unless the check is strict. */
  isRule?: boolean;
}

/** `--tool` and `HGMERGE` are obeyed without a look at what the tool can do. */
function demandedTool(ui: Ui): Tool | undefined {
  const forced = ui.config.value('ui.forcemerge');
  const name = forced || ui.host.env.HGMERGE;
  if (!name) return undefined;
  const known = forced || name.includes(':') ? findTool(ui, name) : undefined;
  return known ?? { name, command: name };
}

/** The enabled tools of `[merge-tools]`, by priority and then by name. */
function rankedTools({ config }: Ui): ByteString[] {
  const names = new Set(config.items('merge-tools').map(([key]) => key.split('.')[0]!));
  const priority = (name: ByteString) => config.value('merge-tools.*.priority', name);
  return [...names]
    .sort()
    .filter((name) => !config.value('merge-tools.*.disabled', name))
    .sort((left, right) => priority(right) - priority(left));
}

/** The most wanted first. */
function* candidatesFor({ ui, root }: Repository, path: RepoPath): Generator<Candidate> {
  const scope = { root, cwd: root.path, looksAtDisk: false, warn: (message: ByteString) => ui.warn(message) };
  for (const [pattern, name] of ui.config.items('merge-patterns')) {
    const matcher = compilePatterns(scope, { patterns: [pattern], defaultKind: 'glob' });
    if (matcher.matches(path)) yield { name, pattern, isRule: true };
  }
  const ranked = rankedTools(ui);
  const preferred = ui.config.value('ui.merge');
  if (preferred) yield { name: preferred, pattern: path };
  for (const name of [...ranked, 'hgmerge']) yield { name };
}

type Shortcoming = 'symlink' | 'binary' | 'deletion' | 'display';

/** Those without an entry pass in silence. */
const SHORTCOMING_TEXTS: Partial<Record<Shortcoming, string>> = {
  symlink: "can't handle symlinks",
  binary: "can't handle binary",
  display: 'requires a GUI',
};

function shortcomingOf(
  { config, host }: Ui,
  tool: Tool,
  { isRule }: Candidate,
  file: FileKind,
): Shortcoming | undefined {
  const { name, internal, command } = tool;
  const isStrict = config.value('merge.strict-capability-check');
  const handles = (content: 'binary' | 'symlink') =>
    internal ? isStrict && takesAnyContent(internal) : config.value(`merge-tools.*.${content}`, name);
  if (file.isSymlink && !handles('symlink')) return 'symlink';
  if (file.isBinary && (isStrict || !isRule) && !handles('binary')) return 'binary';
  if (file.isChangeDelete && !takesDeletions(tool)) return 'deletion';
  const hasDisplay = host.env.DISPLAY || host.env.WAYLAND_DISPLAY;
  return command && config.value('merge-tools.*.gui', name) && !hasDisplay ? 'display' : undefined;
}

/** Hears why tools are passed over. */
type Reporter = Pick<Ui, 'warn' | 'note'>;

/** The candidate's tool if it exists and suits the file. Otherwise tells the user why not. */
function tryCandidate(ui: Ui, candidate: Candidate, file: FileKind, reporter: Reporter): Tool | undefined {
  const { name, pattern } = candidate;
  const shown = pattern ? `${name} (for pattern ${pattern})` : name;
  const tool = findTool(ui, name);
  if (!tool) {
    const message = `couldn't find merge tool ${shown}\n`;
    if (pattern) reporter.warn(message);
    else reporter.note(message);
    return undefined;
  }
  const shortcoming = shortcomingOf(ui, tool, candidate, file);
  if (!shortcoming) return tool;
  if (SHORTCOMING_TEXTS[shortcoming]) reporter.warn(`tool ${shown} ${SHORTCOMING_TEXTS[shortcoming]}\n`);
  return undefined;
}

function warnIfTextOnly(ui: Ui, { name, internal }: Tool, path: RepoPath, reporter: Reporter): void {
  if (internal ? takesAnyContent(internal) : ui.config.value('merge-tools.*.binary', name)) return;
  reporter.warn(
    `warning: check merge-patterns configurations, if ${quote(name)} for binary file ${quote(path)} is unintentional\n(see 'hg help merge-tools' for binary files capability)\n`,
  );
}

export function pickTool(repo: Repository, path: RepoPath, file: FileKind, reporter: Reporter = repo.ui): Tool {
  const { ui } = repo;
  // A wrong value is refused even where the tool is demanded.
  ui.config.value('merge.strict-capability-check');
  const demanded = demandedTool(ui);
  if (demanded) return file.isChangeDelete && !takesDeletions(demanded) ? PROMPT : demanded;
  for (const candidate of candidatesFor(repo, path)) {
    const tool = tryCandidate(ui, candidate, file, reporter);
    if (!tool) continue;
    if (candidate.isRule && file.isBinary) warnIfTextOnly(ui, tool, path, reporter);
    return tool;
  }
  if (!file.isSymlink && !file.isBinary && !file.isChangeDelete) return LINE_MERGE;
  if (!file.isChangeDelete) reporter.warn(`no tool found to merge ${path}\n`);
  return PROMPT;
}

/** A command that has `--tool` overrides `ui.forcemerge`, even if the option is not given. */
export function useMergeTool(ui: Ui, tool: ByteString = ''): void {
  ui.config.set('ui', 'forcemerge', tool, '--tool');
}
