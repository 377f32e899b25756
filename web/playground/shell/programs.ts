/** Every program that the shell knows. */
import { FILE_PROGRAMS } from './file-programs';
import type { Program } from './program';
import { TEXT_PROGRAMS } from './text-programs';

const OWN_PROGRAMS: Record<string, Program> = {
  hg: {
    usage: "COMMAND ...   ('hg help' lists them)",
    async run({ hg, args, state: { cwd, variables, exported }, input, out, error, isTerminal, person, signal }) {
      const env = Object.fromEntries(Object.entries(variables).filter(([name]) => exported.includes(name)));
      const { exitCode } = await hg.run(args, {
        cwd,
        env,
        signal,
        stdin: input,
        terminalColumns: isTerminal ? person?.columns : undefined,
        showEscapes: isTerminal,
        onOutput: ({ stream, bytes }) => (stream === 'stdout' ? out : error)(bytes, isTerminal),
        onPrompt: isTerminal && !input ? person?.onPrompt : undefined,
        onEdit: person?.onEdit,
      });
      return exitCode;
    },
  },
  export: {
    usage: 'NAME[=VALUE]...',
    options: '',
    leastArguments: 1,
    run({ args, state }) {
      for (const arg of args) {
        const [, name, value] = /^([A-Za-z_]\w*)(?:=(.*))?$/s.exec(arg) ?? [];
        if (!name) throw new Error(`${arg} is not a name`);
        if (value !== undefined) state.variables[name] = value;
        if (!state.exported.includes(name)) state.exported.push(name);
      }
    },
  },
  unset: {
    usage: 'NAME...',
    options: '',
    run: ({ args, state }) => args.forEach((name) => delete state.variables[name]),
  },
  true: { usage: '', run: () => 0 },
  false: { usage: '', run: () => 1 },
  clear: { usage: '', options: '', run: ({ person }) => person?.clear() },
  help: {
    usage: '',
    options: '',
    run({ out }) {
      for (const [name, { usage }] of PROGRAMS) out(`  ${name.padEnd(7)}${usage}\n`);
      out('\nAlso: quotes, globs, $NAME, $(...), ;, &&, ||, |, <, >, >> and <<.\n');
    },
  },
};

export const PROGRAMS: ReadonlyMap<string, Program> = new Map(
  Object.entries({ ...FILE_PROGRAMS, ...TEXT_PROGRAMS, ...OWN_PROGRAMS }),
);
