import { attempt, hasCode, HgError, Interrupted } from '../../../foundation/base/errors';
import { expandPath } from '../../../foundation/base/paths';
import { shellSplit } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { Config } from '../../../foundation/config/config';
import { isPlain, type Override } from '../../../foundation/config/layers';
import { hasHooks, runHooks } from '../../../foundation/ui/hooks';
import { type Host, shielded } from '../../../foundation/ui/host';
import { Output } from '../../../foundation/ui/output';
import { shellArgument } from '../../../foundation/ui/shell';
import { Ui } from '../../../foundation/ui/ui';
import { withPeerAnswers } from '../../../operations/exchange/predicates';
import { findRoot } from '../../../repository/layout';
import { changing, keepLearntStates } from '../../../repository/transactions/locks';
import { type Command, type Options } from '../command';
import type { Run } from '../extension';
import { EXTENSIONS } from '../extension-set';
import {
  checkGlobalOptions,
  enterFolder,
  inferRoot,
  lastResortUi,
  namedRoot,
  openOwnRepository,
  overridesOf,
  readSettings,
  refusePager,
  reportUntrusted,
  uiWith,
} from './environment';
import { fillAlias, findCommand, loadWithAddedOptions, type Resolved } from './find-command';
import {
  findEarlyOptions,
  findEarlyVerbosity,
  type GivenOptions,
  GLOBAL_OPTIONS,
  type GlobalValues,
  leadingWords,
  parseOptions,
  splitEarlyOptions,
} from './parse-options';
import { reportError } from './report-error';
import { DisabledCommand, UsageError } from './usage-error';

interface Request {
  name: ByteString;
  /** The command's own name, where `name` is that of an alias. */
  ownName: string;
  command: Command;
  args: ByteString[];
  values: GlobalValues & Record<string, unknown>;
}

function runShellAlias(ui: Ui, { name, definition }: Resolved, args: ByteString[]): number {
  const { host } = ui;
  if (!host.runShell)
    throw new HgError('UNSUPPORTED', `alias '${name}' is a shell command, which cannot run in a browser`);
  const special: Record<string, ByteString> = {
    '"$@"': args.map((arg) => shellArgument(host, arg)).join(' '),
    '$@': args.join(' '),
    $$: '$',
    $0: name,
  };
  const command = definition!
    .slice(1)
    .replace(/"\$@"|\$(\d+|[@$])/g, (token, digits: string) => special[token] ?? args[Number(digits) - 1] ?? '');
  ui.output.flush();
  return host.runShell({ command, cwd: host.cwd, env: { HG_ARGS: [name, ...args].join(' ') } }).exitCode;
}

/** Options come from `[defaults]`, from aliases and from the command line, in that order. */
async function parseRequest(ui: Ui, resolved: Resolved, before: ByteString[], words: ByteString[]): Promise<Request> {
  const { name, entry, expansions } = resolved;
  const command = await loadWithAddedOptions(ui, entry!);
  const options: Options = { ...command.options, ...GLOBAL_OPTIONS };
  const defaults = shellSplit(ui.config.value('defaults.*', name) ?? '') ?? [];
  const given = expansions.reduce(
    (args, definition) =>
      fillAlias(
        definition.map((word) => expandPath(word, ui.host.env)),
        args,
      ),
    words,
  );
  const { args, values } = parseOptions([...before, ...defaults, ...given], options, name);
  return { name, ownName: entry!.names[0]!, command, args, values: values as Request['values'] };
}

async function runWithHooks(run: Run, request: Request, words: readonly ByteString[]): Promise<number> {
  const { ui, repo } = run;
  const { name, command } = request;
  const hook = async (stage: string, extra = {}) => {
    if (!hasHooks(ui, `${stage}-${name}`)) return;
    const { afterRun, hookArguments } = await import('./hook-arguments');
    const told = stage === 'pre' ? request : afterRun(request, repo);
    await runHooks(ui, repo?.root.path, `${stage}-${name}`, { ...hookArguments(told, words), ...extra });
  };
  const work = () => withPeerAnswers(() => EXTENSIONS.of(ui.host).run({ ...run, options: { ...run.options } }));
  await hook('pre');
  let result: number;
  try {
    checkArgumentCount(request);
    if (repo && ui.config.get('experimental', 'directaccess') !== undefined)
      (await import('./direct-access')).revealNamed(repo, request.ownName, request.args, request.values);
    result = (await (repo && command.changes ? changing(repo, work) : work())) ?? 0;
  } catch (error) {
    if (!(error instanceof Interrupted)) await hook('fail');
    throw error;
  }
  if (repo) keepLearntStates(repo);
  await hook('post', { result });
  return result;
}

/** `--version` and `--help` take the place of the command. `topic` is the command that was named, if any. */
function requestForHelp(ui: Ui, { version }: GlobalValues, topic: ByteString | undefined): Promise<Request> {
  // The settings are left out, so that no alias can replace these two commands.
  const substitute = findCommand(ui.host, new Config(), version ? 'version' : 'help');
  return parseRequest(ui, substitute, [], version || topic === undefined ? [] : ['--command', topic]);
}

/** One command line. Its `Ui` is built again each time that more is known: the folder, the repository, the options. */
class CommandLine {
  ui: Ui;
  private root: ByteString | undefined;
  private early = findEarlyOptions([]);
  private timedSince: number | undefined;
  private overrides: Override[] = [];
  private readonly failedExtensions = new Set<string>();

  constructor(
    private host: Host,
    private readonly output: Output,
    private readonly words: readonly ByteString[],
  ) {
    this.ui = new Ui(host, output, new Config());
  }

  /** Under `HGPLAIN=+strictflags`, no word after the command's name can change the settings or the repository. */
  private get earlyWords(): readonly ByteString[] {
    return isPlain(this.host.env, 'strictflags') ? leadingWords(this.words) : this.words;
  }

  private readSettings(root: ByteString | undefined, given?: GivenOptions): void {
    const { host, output } = this;
    const config = readSettings(host, output, root, this.overrides, given);
    try {
      const ui = uiWith(host, output, config, given);
      // As in `hg`, nothing has colour until the command line is understood.
      this.ui = given ? ui : ui.withoutColor();
    } catch (error) {
      if (hasCode(error, 'CONFIG')) this.ui = lastResortUi(host, output, this.overrides);
      throw error;
    }
  }

  private useRoot(root: ByteString | undefined): void {
    this.root = root;
    this.readSettings(root);
    reportUntrusted(this.ui, root, this.overrides);
  }

  private loadExtensions(): Promise<void> {
    return EXTENSIONS.of(this.host).loadEnabled(this.ui, this.failedExtensions);
  }

  private applyEarlyOptions(): void {
    try {
      // As in `hg`, `--cwd` does not change where `--config-file` is looked for.
      this.overrides = overridesOf(this.host, this.early);
      this.host = enterFolder(this.host, this.early.cwd);
    } catch (error) {
      // The user's settings say how to report it.
      this.readSettings(undefined);
      throw error;
    }
  }

  private given(global: GlobalValues): GivenOptions {
    return { ...global, earlyVerbosity: findEarlyVerbosity(this.earlyWords) };
  }

  private findCommand(word: ByteString): Resolved {
    try {
      return findCommand(this.host, this.ui.config, word);
    } catch (error) {
      // A wrong alias fails as a command would, with the global options in force.
      const parsed = hasCode(error, 'CONFIG') && attempt(() => parseOptions(this.words, GLOBAL_OPTIONS), 'INPUT');
      if (parsed) this.readSettings(this.root, this.given(parsed.values));
      throw error;
    }
  }

  async run(): Promise<number> {
    this.early = findEarlyOptions(this.earlyWords);
    const { early, words } = this;
    this.applyEarlyOptions();
    this.readSettings(undefined);
    this.useRoot(findRoot(this.host.vfs, this.host.cwd));
    if (early.repository) this.useRoot(namedRoot(this.ui, early.repository));
    await this.loadExtensions();

    const { ui } = this;
    const { args } = parseOptions(words, GLOBAL_OPTIONS, undefined, true);
    const [word, ...rest] = args;
    const resolved = this.findCommand(word ?? 'help');
    if (!resolved.entry) {
      const filled = resolved.expansions.reduce(
        (given, definition) => fillAlias(definition, given),
        splitEarlyOptions(rest).others,
      );
      return runShellAlias(ui, resolved, filled);
    }
    const before = words.slice(0, words.length - args.length).filter((one) => one !== '--');
    const request = await parseRequest(ui, resolved, before, rest);
    const { values } = request;
    checkGlobalOptions(values, early);
    refusePager(ui, values);
    if (values.time) this.timedSince = performance.now();
    if (!values.version && !values.help) return this.runRequest(request, values);
    return this.runRequest(await requestForHelp(ui, values, word === undefined ? undefined : request.name), values);
  }

  private async runRequest(request: Request, global: GlobalValues): Promise<number> {
    const { name, command, args } = request;
    const need = command.repository ?? 'required';
    const root = this.root ?? (need === 'inferred' ? inferRoot(this.host, args) : undefined);
    this.readSettings(need === 'none' && name !== 'help' ? undefined : root, this.given(global));
    await this.loadExtensions();
    const { ui } = this;
    const isOwnRequest = !global.help && !global.version;
    if (need === 'none' && isOwnRequest && this.early.repository) ui.warn('warning: --repository ignored\n');
    const opens = need !== 'none' && (need !== 'optional' || root !== undefined);
    const repo = opens ? await openOwnRepository(ui, root, this.early.repository, global.hidden) : undefined;
    const { words } = this;
    const run = { name: request.ownName, command, ui, repo, args, words, options: request.values };
    return EXTENSIONS.of(this.host).runCommandLine(run, () => runWithHooks(run, request, words));
  }

  /** This comes last, even after a failure's message. */
  reportTime(): void {
    if (this.timedSince === undefined) return;
    this.ui.warn(`time: real ${((performance.now() - this.timedSince) / 1000).toFixed(3)} secs\n`);
  }
}

function checkArgumentCount({ name, command, args }: Request): void {
  if (!command.argumentCount) return;
  const [least, most] = command.argumentCount;
  if (args.length < least || args.length > most) throw new UsageError('invalid arguments', name);
}

/** Runs one `hg` command line, and returns its exit code. */
export async function dispatch(host: Host, words: readonly ByteString[]): Promise<number> {
  const output = new Output(host);
  const commandLine = new CommandLine(host, output, words);
  try {
    const exitCode = await commandLine.run();
    output.flush();
    return exitCode;
  } catch (error) {
    const { ui } = commandLine;
    const exitCode = shielded(host, () => reportError(ui, error));
    if (error instanceof DisabledCommand) ui.write(error.explanation);
    else if (error instanceof UsageError && !error.hint && !error.message.includes('ambiguous')) {
      await (await import('../help/usage')).showUsage(ui, error.command);
    }
    return exitCode;
  } finally {
    shielded(host, () => {
      commandLine.reportTime();
      output.flush();
    });
  }
}
