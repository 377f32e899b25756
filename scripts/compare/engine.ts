/** The engine as the comparison uses it: many commands in one process, on the real disk, and the tables to draw from. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { constants } from 'node:os';
import { BUILT_IN } from '../../src/commands/extensions/built-in';
import { allSettings } from '../../src/commands/framework/all-settings';
import { optionName, type Options } from '../../src/commands/framework/command';
import { commandsFor, loadCommand } from '../../src/commands/framework/command-table';
import { dispatch } from '../../src/commands/framework/dispatch/dispatch';
import { buildUi } from '../../src/commands/framework/dispatch/environment';
import { GLOBAL_OPTIONS } from '../../src/commands/framework/dispatch/parse-options';
import { EXTENSIONS } from '../../src/commands/framework/extension-set';
import { NO_BYTES } from '../../src/foundation/base/bytes';
import { loadKernels } from '../../src/foundation/kernel/instance';
import { useWasmSource } from '../../src/foundation/kernel/wasm-source';
import type { Host } from '../../src/foundation/ui/host';
import { Output } from '../../src/foundation/ui/output';
import { assemble } from '../../src/hosts/assembly';
import { Interruptions } from '../../src/hosts/node/interruptions';
import { MainThread, type Start } from '../../src/hosts/node/main-thread';
import { createNodeHost } from '../../src/hosts/node/node-host';
import { StandardStreams } from '../../src/hosts/node/standard-streams';
import type { ShellRun } from '../../src/hosts/node/waits';

/** Where a command runs. Strings hold bytes. */
export interface Call {
  cwd: string;
  env: Record<string, string>;
  /** The files that stand for standard input, output and error. */
  streams: [string, string, string];
  now: number;
}

/** Does in this thread what the command's main thread does for its engine. */
class OwnThread extends MainThread {
  constructor(
    private readonly env: Call['env'],
    private readonly descriptors: [number, number, number],
  ) {
    super({ memory: new Interruptions().memory } as Start);
  }

  override wait(name: string, ...[argument]: unknown[]): never {
    return (name === 'runShell' ? this.runShell(argument as ShellRun) : this.readInput()) as never;
  }

  private readInput(): Uint8Array {
    return fs.readFileSync(this.descriptors[0]);
  }

  private runShell({ script, cwd, env, input }: ShellRun) {
    const stdio = input ? ['pipe' as const, 'pipe' as const, this.descriptors[2]] : this.descriptors;
    const { status, signal, stdout } = spawnSync(script, {
      shell: true,
      cwd,
      env: { ...this.env, ...env },
      input,
      stdio,
    });
    return { exitCode: signal ? -constants.signals[signal] : status, output: stdout ?? NO_BYTES };
  }
}

function hostFor({ cwd, env, now }: Omit<Call, 'streams'>, descriptors: [number, number, number]): Host {
  const main = new OwnThread(env, descriptors);
  const host = createNodeHost(main, new StandardStreams(main), assemble());
  const write: Host['write'] = (stream, data) => fs.writeFileSync(descriptors[stream === 'stdout' ? 1 : 2], data);
  return {
    ...host,
    cwd,
    env,
    write,
    now: () => now,
    temporaryFolder: env.TMPDIR,
    isInteractive: false,
    hasErrorTerminal: false,
  };
}

export async function start(wasmFolder: string): Promise<void> {
  useWasmSource((name) => fs.promises.readFile(`${wasmFolder}/${name}.wasm`));
  await loadKernels();
}

export async function run(words: string[], call: Call): Promise<number> {
  const [input, output, errors] = call.streams;
  const descriptors: [number, number, number] = [
    fs.openSync(input, 'r'),
    fs.openSync(output, 'a'),
    fs.openSync(errors, 'a'),
  ];
  try {
    return (await dispatch(hostFor(call, descriptors), words)) & 0xff;
  } finally {
    for (const descriptor of descriptors) fs.closeSync(descriptor);
  }
}

const describeOptions = (options: Options) =>
  Object.entries(options).map(([key, { kind, short, valueName }]) => ({
    name: optionName(key),
    kind,
    short,
    valueName,
  }));

/** The commands that exist with these extensions, and their options. */
export async function commandTable(extensions: string[]) {
  const host = hostFor({ cwd: '/', env: { HGRCPATH: '' }, now: 0 }, [0, 1, 2]);
  const enabling = extensions.map((name) => ['extensions', name, ''] as const);
  const ui = buildUi(host, new Output(host), undefined, enabling);
  await EXTENSIONS.of(host).loadEnabled(ui);
  const commands = [];
  for (const entry of commandsFor(host, ui.config)) {
    const command = await loadCommand(host, entry);
    const added = EXTENSIONS.of(host).addedOptions(ui.config, entry.names[0]!, command);
    commands.push({
      names: entry.names,
      usage: command.usage,
      options: describeOptions({ ...command.options, ...added }),
    });
  }
  return commands;
}

export const globalOptions = () => describeOptions(GLOBAL_OPTIONS);

export const extensionNames = () => Object.keys(BUILT_IN);

export async function settingTable() {
  const settings = await allSettings({ wiring: assemble() });
  return Object.entries(settings).map(([name, { type }]) => ({ name, type: type.name }));
}
