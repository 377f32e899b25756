/** Hooks are the page's callbacks in a browser, and the shell commands of `[hooks]` under Node. */
import { FileError, HgError } from '../base/errors';
import type { ByteString } from '../base/types';
import type { Config } from '../config/config';
import { BOOLEAN } from '../config/settings/definition';
import { describeExit } from './editor';
import type { Ui } from './ui';

export type HookArguments = Readonly<Record<string, ByteString | number | undefined>>;

/** The command is undefined for a hook that an untrusted file sets or changes, as that must not run. */
function configuredHooks({ config }: Ui, type: string): [name: ByteString, command: ByteString | undefined][] {
  const all = config.withUntrusted ?? config;
  const names = new Set([...config.section('hooks').keys(), ...all.section('hooks').keys()]);
  const priority = (name: ByteString) => config.value('hooks.priority.*', name);
  return [...names]
    .filter((name) => name.split('.')[0] === type && !name.includes(':'))
    .sort((left, right) => priority(right) - priority(left))
    .flatMap((name): [ByteString, ByteString | undefined][] => {
      const command = config.value('hooks.*', name);
      if ((all.value('hooks.*', name) ?? command) !== command) return [[name, undefined]];
      return command ? [[name, command]] : [];
    });
}

/** Settings that cannot be read may have a hook that would refuse a change. */
export function requireReadableHooks(config: Config): void {
  const cause = config.unreadable ?? config.withUntrusted?.unreadable;
  if (cause) throw new HgError('HOOK', `the repository's hooks cannot be read: ${cause}`);
}

function skipUntrusted(ui: Ui, type: string, name: ByteString): void {
  const message = `untrusted hook ${name} not executed`;
  if (type.startsWith('pre')) throw new HgError('HOOK', message, "see 'hg help config.trusted'");
  ui.warn(`warning: ${message}\n`);
}

export function hasHooks(ui: Ui, type: string): boolean {
  return !!ui.host.hooks?.has(type) || configuredHooks(ui, type).length > 0;
}

/** Returns why the hook failed, if it did. */
function runShellHook(
  ui: Ui,
  cwd: ByteString,
  type: string,
  name: ByteString,
  command: ByteString,
  args: Record<string, ByteString>,
): string | undefined {
  const { host } = ui;
  if (!host.runShell) {
    ui.warn(`warning: ${name} hook was not run: a browser has no shell\n`);
    return undefined;
  }
  if (command.startsWith('python:')) return 'is written in Python, which hgwasm cannot run';
  const env = Object.fromEntries(
    Object.entries({ ...args, hooktype: type, hookname: name }).map(([key, value]) => [
      `HG_${key.toUpperCase()}`,
      value,
    ]),
  );
  if (ui.config.value('hooks.*:run-with-plain', name) !== 'auto')
    env.HGPLAIN = ui.config.parsed('hooks', `${name}:run-with-plain`, BOOLEAN) === false ? '' : '1';
  ui.note(`running hook ${name}: ${command}\n`);
  ui.output.flush();
  const { exitCode } = host.runShell({ command, cwd, env });
  return exitCode ? describeExit(exitCode) : undefined;
}

/** A built-in hook fails by refusing, or by missing a file that it was told to read. */
function describeFailure(error: HgError): ByteString {
  const isMissingFile = error instanceof FileError && error.code === 'ENOENT';
  return isMissingFile
    ? `raised an exception: [Errno 2] ${error.reason}: b'${error.path}'`
    : `failed: ${error.message}`;
}

/** A hook whose type starts with `pre` stops the command by failing. Any other's failure is a warning. */
export async function runHooks(
  ui: Ui,
  root: ByteString | undefined,
  type: string,
  given: HookArguments,
  /** Built-in functions that run in place of the commands with these texts. */
  named: Record<string, (type: string, args: Record<string, ByteString>) => void> = {},
): Promise<void> {
  const args = Object.fromEntries(
    Object.entries(given).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]])),
  );
  const settle = (name: ByteString, failure: string | undefined) => {
    if (failure && type.startsWith('pre')) throw new HgError('HOOK', `${name} hook ${failure}`);
    if (failure) ui.warn(`warning: ${name} hook ${failure}\n`);
  };
  for (const [name, command] of configuredHooks(ui, type)) {
    if (command === undefined) {
      skipUntrusted(ui, type, name);
      continue;
    }
    try {
      if (Object.hasOwn(named, command)) {
        ui.note(`calling hook ${name}: ${command.replace(/^python:/, '')}\n`);
        named[command]!(type, args);
      } else settle(name, runShellHook(ui, root ?? ui.host.cwd, type, name, command, args));
    } catch (error) {
      if (!Object.hasOwn(named, command) || !(error instanceof HgError)) throw error;
      ui.warn(`error: ${name} hook ${describeFailure(error)}\n`);
      if (type.startsWith('pre')) throw error;
      if (!ui.config.value('ui.traceback')) ui.warn('(run with --traceback for stack trace)\n');
    }
  }
  if (!ui.host.hooks?.has(type)) return;
  ui.output.flush();
  settle(type, await ui.host.hooks.run(type, root, args));
}
