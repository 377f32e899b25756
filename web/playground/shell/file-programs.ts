/** The shell's programs that work on files and folders. */
import type { FileInfo, Hg } from '../../../src/index';
import { showControls } from '../control-characters';
import { HOME, isWithin, nameOf } from './paths';
import { type Call, infoOf, isFolder, namesIn, OWNER_EXECUTES, type Program, requireParent } from './program';

/** The highest of a mode's nine permission bits. */
const OWNER_READS = 0o400;

function longLine({ type, mode, size, target }: FileInfo, name: string): string {
  const bits = Array.from('rwxrwxrwx', (letter, at) => (mode & (OWNER_READS >> at) ? letter : '-')).join('');
  const kind = { file: '-', directory: 'd', symlink: 'l' }[type];
  return `${kind}${bits} ${String(size).padStart(8)} ${name}${target ? ` -> ${target}` : ''}`;
}

function list({ hg, args, options, out, isTerminal, forEach }: Call): Promise<number> {
  const show = (name: string) => (isTerminal ? showControls(name) : name);
  let isFirst = true;
  return forEach(args.length ? args : ['.'], async (path, given) => {
    const inside = await namesIn(hg, path);
    const names = inside?.filter((name) => options.a ?? options.A ?? name[0] !== '.') ?? [given];
    if (inside && options.a) names.unshift('.', '..');
    const describe = async (name: string) => {
      const info = await hg.fs.stat(inside ? `${path}/${name}` : path);
      const plain = show(name);
      const shown = isTerminal && info.type === 'directory' ? `\x1b[1;34m${plain}\x1b[0m` : plain;
      return options.l ? longLine({ ...info, target: info.target && show(info.target) }, shown) : shown;
    };
    const lines = await Promise.all(names.map(describe));
    if (inside && args.length > 1) out(`${isFirst ? '' : '\n'}${given}:\n`);
    if (lines.length) out(`${lines.join(isTerminal && !options.l && !options['1'] ? '  ' : '\n')}\n`, isTerminal);
    isFirst = false;
  });
}

async function copyEntry(hg: Hg, from: string, to: string, { type, mode, target }: FileInfo): Promise<void> {
  if (type === 'directory') return hg.fs.mkdir(to);
  if (target) return hg.fs.symlink(target, to);
  await hg.fs.writeFile(to, await hg.fs.readFile(from));
  if (mode & OWNER_EXECUTES) await hg.fs.chmod(to, mode);
}

/** The last argument is the new name, or the folder that the others go into. */
async function transfer(
  { hg, args, pathOf, forEach }: Call,
  move: (from: string, to: string) => Promise<void>,
): Promise<number> {
  const destination = pathOf(args.at(-1)!);
  const isInto = await isFolder(hg, destination);
  if (!isInto && args.length > 2) throw new Error(`${args.at(-1)} is not a folder`);
  return forEach(args.slice(0, -1), async (from) => {
    const to = isInto ? `${destination}/${nameOf(from)}` : destination;
    if (isWithin(from, to)) throw new Error('the destination is the same, or lies inside it');
    await requireParent(hg, to);
    await move(from, to);
  });
}

export const FILE_PROGRAMS: Record<string, Program> = {
  cd: {
    usage: '[FOLDER | -]',
    run: ({ hg, args: [name = HOME], state, forEach }) =>
      forEach([name === '-' ? (state.variables.OLDPWD ?? '.') : name], async (path) => {
        await hg.fs.readdir(path);
        state.variables.OLDPWD = state.cwd;
        state.cwd = path;
      }),
  },
  pwd: { usage: '', options: '', run: ({ state, out }) => out(`${state.cwd}\n`) },
  ls: { usage: '[-aAl1] [PATH]...', options: 'aAl1', run: list },
  mkdir: {
    usage: '[-p] FOLDER...',
    options: 'p',
    leastArguments: 1,
    run: ({ hg, args, options, forEach }) =>
      forEach(args, async (path) => {
        if (!options.p) await requireParent(hg, path);
        if (!options.p && (await isFolder(hg, path))) throw new Error('File exists');
        await hg.fs.mkdir(path);
      }),
  },
  touch: {
    usage: 'FILE...',
    options: '',
    leastArguments: 1,
    run: ({ hg, args, forEach }) =>
      forEach(args, async (path) => {
        await requireParent(hg, path);
        const type = (await infoOf(hg, path))?.type;
        if (!type || type === 'file') await hg.fs.writeFile(path, type ? await hg.fs.readFile(path) : '');
      }),
  },
  rm: {
    usage: '[-rf] PATH...',
    options: 'rRf',
    leastArguments: 1,
    run: ({ hg, args, options, forEach }) =>
      forEach(args, async (path, name) => {
        const recursive = !!(options.r ?? options.R);
        if (path === '/' || /(^|\/)\.\.?\/*$/.test(name)) throw new Error('refusing to remove this folder');
        if (!recursive && (await infoOf(hg, path))?.type === 'directory') throw new Error('Is a directory');
        await hg.fs.rm(path, { recursive, force: !!options.f });
      }),
  },
  mv: {
    usage: 'SOURCE... DESTINATION',
    options: '',
    leastArguments: 2,
    run: (call) => transfer(call, (from, to) => call.hg.fs.rename(from, to)),
  },
  cp: {
    usage: '[-r] SOURCE... DESTINATION',
    options: 'rR',
    leastArguments: 2,
    run: (call) =>
      transfer(call, async (from, to) => {
        const { hg, options, signal } = call;
        const info = await hg.fs.stat(from);
        if (info.type === 'directory' && !(options.r ?? options.R)) throw new Error('Is a directory; use -r');
        await copyEntry(hg, from, to, info);
        for (const entry of info.type === 'directory' ? await hg.fs.walk(from) : []) {
          signal?.throwIfAborted();
          await copyEntry(hg, `${from}/${entry.path}`, `${to}/${entry.path}`, entry);
        }
      }),
  },
  edit: {
    usage: 'FILE',
    options: '',
    leastArguments: 1,
    run({ hg, args, person, forEach }) {
      if (!person || args.length > 1) throw new Error(person ? 'one file is open at a time' : 'nobody is here to edit');
      return forEach(args, (path) => requireParent(hg, path).then(() => person.openFile(path)));
    },
  },
};
