/** Runs scripts on the files of one engine. */
import type { Hg } from '../../../src/index';
import { expandText, expandWords, type Scope } from './expand';
import { HOME, resolve } from './paths';
import {
  type Call,
  infoOf,
  joinBytes,
  namesIn,
  parseOptions,
  reasonOf,
  requireParent,
  type ShellState,
  type Streams,
  toBytes,
  toText,
  type Write,
} from './program';
import { PROGRAMS } from './programs';
import { parseScript, type Pipeline, type Redirect, ShellError, type SimpleCommand, type Word } from './syntax';

/** Exit codes, as in bash. */
const MISUSE = 2;
const NOT_FOUND = 127;
const INTERRUPTED = 130;

const NOWHERE = '/dev/null';

export const freshState = (): ShellState => ({ cwd: HOME, variables: { HOME }, exported: ['HOME'] });

function collector(): { write: Write; bytes(): Uint8Array } {
  const parts: Uint8Array[] = [];
  return { write: (data) => void parts.push(toBytes(data)), bytes: () => joinBytes(parts) };
}

/** Writes redirected output to its file, once the command has ended. */
type Store = () => Promise<void>;

function isAssignment([first]: Word): boolean {
  return first?.kind === 'text' && !first.isQuoted && /^[A-Za-z_]\w*=/.test(first.text);
}

export class Shell {
  private exitCode = 0;

  constructor(
    readonly hg: Hg,
    public state = freshState(),
  ) {}

  /** Resolves to the exit code. */
  async run(source: string, streams: Streams): Promise<number> {
    try {
      for (const pipeline of parseScript(source)) await this.runPipeline(pipeline, streams);
    } catch (error) {
      const isInterrupted = streams.signal?.aborted;
      if (!isInterrupted) streams.error(`sh: ${(error as Error).message}\n`);
      this.exitCode = isInterrupted ? INTERRUPTED : MISUSE;
    }
    return this.exitCode;
  }

  /** Runs without a terminal, like `sh -e`: a failure that no `&&` or `||` follows is thrown, with its line. */
  async runStrictly(source: string): Promise<void> {
    const pipelines = parseScript(source);
    for (const [index, pipeline] of pipelines.entries()) {
      const errors = collector();
      const hasRun = await this.runPipeline(pipeline, { out() {}, error: errors.write, isTerminal: false });
      if (hasRun && this.exitCode && (pipelines[index + 1]?.after ?? ';') === ';')
        throw new ShellError(toText(errors.bytes()).trim() || `the command ended with ${this.exitCode}`, pipeline.line);
    }
  }

  /** Resolves to false if `&&` or `||` skipped the pipeline. */
  private async runPipeline({ after, commands }: Pipeline, streams: Streams): Promise<boolean> {
    const hasFailed = this.exitCode !== 0;
    if ((after === '&&' && hasFailed) || (after === '||' && !hasFailed)) return false;
    let { input } = streams;
    for (const command of commands) {
      streams.signal?.throwIfAborted();
      const pipe = command === commands.at(-1) ? undefined : collector();
      this.exitCode = await this.runCommand(command, {
        ...streams,
        input,
        ...(pipe && { out: pipe.write, isTerminal: false }),
      });
      input = pipe?.bytes();
    }
    return true;
  }

  private scope(streams: Streams): Scope {
    const { hg, state } = this;
    const known = new Map([...Object.entries(state.variables), ['?', String(this.exitCode)], ['PWD', state.cwd]]);
    return {
      cwd: state.cwd,
      variable: (name) => known.get(name) ?? '',
      namesIn: (folder) => namesIn(hg, folder),
      async outputOf(source) {
        const output = collector();
        await new Shell(hg, structuredClone(state)).run(source, { ...streams, out: output.write, isTerminal: false });
        return toText(output.bytes()).replace(/\n+$/, '');
      },
    };
  }

  private async readInput({ operator }: Redirect, target: string): Promise<Uint8Array> {
    if (operator === '<<') return toBytes(target);
    const path = resolve(this.state.cwd, target);
    return path === NOWHERE ? new Uint8Array() : this.hg.fs.readFile(path);
  }

  /** Replaces one of the output streams in `streams`. */
  private async redirectOutput(
    { stream, operator }: Redirect,
    name: string,
    streams: Streams,
  ): Promise<Store | undefined> {
    const { hg } = this;
    const path = resolve(this.state.cwd, name);
    const output = collector();
    const write = operator === '>&' ? { 1: streams.out, 2: streams.error }[name] : output.write;
    if (!write) throw new Error('only 1 or 2 may follow >&');
    Object.assign(streams, stream === 2 ? { error: write } : { out: write, isTerminal: false });
    if (operator === '>&' || path === NOWHERE) return undefined;
    await requireParent(hg, path);
    if (await namesIn(hg, path)) throw new Error('Is a directory');
    return async () => {
      const before = operator === '>>' && (await infoOf(hg, path)) ? [await hg.fs.readFile(path)] : [];
      await hg.fs.writeFile(path, joinBytes([...before, output.bytes()]));
    };
  }

  private async runCommand({ words, redirects }: SimpleCommand, given: Streams): Promise<number> {
    const scope = this.scope(given);
    const assigned: Record<string, string> = {};
    const rest = [...words];
    while (rest[0] && isAssignment(rest[0])) {
      const [, name, value] = /^(\w+)=(.*)/s.exec(await expandText(rest.shift()!, scope))!;
      assigned[name!] = value!;
    }
    const [name, ...args] = await expandWords(rest, scope);
    const streams = { ...given };
    const stores: (Store | undefined)[] = [];
    for (const redirect of redirects) {
      const target = await expandText(redirect.word, scope);
      try {
        if (redirect.operator.startsWith('<')) streams.input = await this.readInput(redirect, target);
        else stores.push(await this.redirectOutput(redirect, target, streams));
      } catch (error) {
        given.error(`sh: ${target}: ${reasonOf(error)}\n`);
        return 1;
      }
    }
    if (name === undefined) Object.assign(this.state.variables, assigned);
    const exitCode = name === undefined ? 0 : await this.runProgram(name, args, assigned, streams);
    for (const store of stores) await store?.();
    return exitCode;
  }

  private async runProgram(
    name: string,
    words: string[],
    assigned: Record<string, string>,
    streams: Streams,
  ): Promise<number> {
    const program = PROGRAMS.get(name);
    if (!program) {
      streams.error(`sh: ${name}: command not found ('help' lists the commands)\n`);
      return NOT_FOUND;
    }
    const { cwd, variables, exported } = this.state;
    const names = Object.keys(assigned);
    const state = names.length
      ? { cwd, variables: { ...variables, ...assigned }, exported: [...exported, ...names] }
      : this.state;
    const fail = (message: string) => {
      streams.signal?.throwIfAborted();
      streams.error(`${name}: ${message}\n`);
      return 1;
    };
    const pathOf = (path: string) => resolve(cwd, path);
    const forEach: Call['forEach'] = async (operands, work) => {
      let exitCode = 0;
      for (const operand of operands) {
        try {
          if (!operand) throw new Error('a name cannot be empty');
          await work(pathOf(operand), operand);
        } catch (error) {
          exitCode = fail(`${operand}: ${reasonOf(error)}`);
        }
      }
      return exitCode;
    };
    try {
      const { args, options } =
        program.options === undefined ? { args: words, options: {} } : parseOptions(words, program.options);
      if (args.length < (program.leastArguments ?? 0)) return fail(`use it as: ${name} ${program.usage}`);
      return (await program.run({ ...streams, hg: this.hg, state, args, options, pathOf, forEach })) ?? 0;
    } catch (error) {
      return fail((error as Error).message);
    }
  }
}
