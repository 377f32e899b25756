import { HgError, Interrupted } from '../../../foundation/base/errors';
import { expandPath } from '../../../foundation/base/paths';
import { quote, shellQuote, shellSplit } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { Config } from '../../../foundation/config/config';
import { hasHooks, type HookArguments, runHooks } from '../../../foundation/ui/hooks';
import { type Host, shielded } from '../../../foundation/ui/host';
import { Output } from '../../../foundation/ui/output';
import { shellArgument } from '../../../foundation/ui/shell';
import { Ui } from '../../../foundation/ui/ui';
import { withPeerAnswers } from '../../../operations/exchange/predicates';
import { findRoot } from '../../../repository/layout';
import type { Repository } from '../../../repository/repository';
import { changing, keepLearntStates } from '../../../repository/transactions/locks';
import { type Command, optionName, type Options } from '../command';
import { loadCommand } from '../command-table';
import { EXTENSIONS } from '../extension-set';
import {
  buildUi,
  checkGlobalOptions,
  enterFolder,
  inferRoot,
  namedRoot,
  openOwnRepository,
  reportUntrusted,
} from './environment';
import { fillAlias, findCommand, type Resolved } from './find-command';
import { findEarlyOptions, GLOBAL_OPTIONS, type GlobalValues, parseOptions } from './parse-options';
import { reportError } from './report-error';
import { UsageError } from './usage-error';

interface Request {
  name: ByteString;
  /** Of the command that an alias leads to. */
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
  const own = await loadCommand(ui.host, entry!);
  const added = EXTENSIONS.of(ui.host).addedOptions(ui.config, entry!.names[0]!, own);
  const command = { ...own, options: { ...own.options, ...added } };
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

/** Hooks get the arguments and options as Python would write them, which is what scripts for `hg` expect. */
function hookArguments({ command, args, values }: Request, words: readonly ByteString[]): HookArguments {
  const python = (value: unknown): string =>
    Array.isArray(value)
      ? `[${value.map(python).join(', ')}]`
      : typeof value === 'string'
        ? quote(value)
        : value === undefined
          ? 'None'
          : value
            ? 'True'
            : 'False';
  const options = Object.entries(command.options).map(
    ([key, { kind }]) =>
      `'${optionName(key).replaceAll('-', '_')}': ${python(values[key] ?? (kind === 'text' ? '' : undefined))}`,
  );
  return { args: words.map(shellQuote).join(' '), pats: python(args), opts: `{${options.sort().join(', ')}}` };
}

async function runWithHooks(
  ui: Ui,
  repo: Repository | undefined,
  request: Request,
  words: readonly ByteString[],
): Promise<number> {
  const { name, command, args, values } = request;
  const hook = async (stage: string, extra = {}) => {
    if (hasHooks(ui, `${stage}-${name}`))
      await runHooks(ui, repo?.root.path, `${stage}-${name}`, { ...hookArguments(request, words), ...extra });
  };
  const run = () =>
    withPeerAnswers(() =>
      EXTENSIONS.of(ui.host).run({ name: request.ownName, command, ui, repo, args, words, options: { ...values } }),
    );
  await hook('pre');
  let result: number;
  try {
    result = (await (repo && command.changes ? changing(repo, run) : run())) ?? 0;
  } catch (error) {
    if (!(error instanceof Interrupted)) await hook('fail');
    throw error;
  }
  if (repo) keepLearntStates(repo);
  await hook('post', { result });
  return result;
}

async function runCommandLine(
  start: Host,
  output: Output,
  words: readonly ByteString[],
  onUi: (ui: Ui) => Ui,
): Promise<number> {
  const early = findEarlyOptions(words);
  const host = enterFolder(start, early.cwd);
  onUi(buildUi(host, output, undefined, early));
  let root = findRoot(host.vfs, host.cwd);
  let ui = onUi(buildUi(host, output, root, early));
  reportUntrusted(ui, root, early);
  if (early.repository) {
    root = namedRoot(ui, early.repository);
    ui = onUi(buildUi(host, output, root, early));
    reportUntrusted(ui, root, early);
  }

  const failedExtensions = new Set<string>();
  await EXTENSIONS.of(host).loadEnabled(ui, failedExtensions);
  const leading = parseOptions(words, GLOBAL_OPTIONS, undefined, true);
  const [word, ...rest] = leading.args;
  const before = words.slice(0, words.length - leading.args.length).filter((one) => one !== '--');
  const resolved = findCommand(host, ui.config, word ?? 'help');
  if (!resolved.entry)
    return runShellAlias(
      ui,
      resolved,
      resolved.expansions.reduce((args, definition) => fillAlias(definition, args), rest),
    );
  let request = await parseRequest(ui, resolved, before, rest);
  const { values } = request;
  checkGlobalOptions(values, early);
  if (values.version || values.help) {
    const topic = values.help && word !== undefined && !values.version ? [request.name] : [];
    const substitute = findCommand(host, new Config(), values.version ? 'version' : 'help');
    request = await parseRequest(ui, substitute, [], topic.length ? ['--command', ...topic] : []);
  }

  const { name, command, args } = request;
  const need = command.repository ?? 'required';
  if (need === 'inferred') root ??= inferRoot(host, args);
  ui = onUi(buildUi(host, output, need === 'none' && name !== 'help' ? undefined : root, early, values));
  await EXTENSIONS.of(host).loadEnabled(ui, failedExtensions);
  const [least, most] = command.argumentCount ?? [0, Infinity];
  const opens = need !== 'none' && (need !== 'optional' || root !== undefined);
  const repo = opens ? await openOwnRepository(ui, root, early.repository, values.hidden) : undefined;
  if (args.length < least || args.length > most) throw new UsageError('invalid arguments', name);
  const started = performance.now();
  try {
    return await runWithHooks(ui, repo, request, words);
  } finally {
    if (values.time) ui.warn(`time: real ${((performance.now() - started) / 1000).toFixed(3)} secs\n`);
  }
}

/** Runs one `hg` command line, and returns its exit code. */
export async function dispatch(host: Host, words: readonly ByteString[]): Promise<number> {
  const output = new Output(host);
  let ui = new Ui(host, output, new Config());
  try {
    const exitCode = await runCommandLine(host, output, words, (built) => (ui = built));
    output.flush();
    return exitCode;
  } catch (error) {
    const exitCode = shielded(host, () => reportError(ui, error));
    if (error instanceof UsageError && !error.hint && !error.message.includes('ambiguous')) {
      await (await import('../help/usage')).showUsage(ui, error.command);
    }
    return exitCode;
  } finally {
    shielded(host, () => output.flush());
  }
}
