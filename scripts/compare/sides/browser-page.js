// The page's half of the browser's side. Strings hold bytes as they cross to and from Node.
import { createHg } from '/hgwasm.js';

const bytesOf = (bytes) => Uint8Array.from(bytes, (character) => character.charCodeAt(0));
const stringOf = (data) => Array.from(data, (byte) => String.fromCharCode(byte)).join('');
const toText = (bytes) => new TextDecoder().decode(bytesOf(bytes));
const fromText = (text) => stringOf(new TextEncoder().encode(text));

const hg = await createHg({ database: 'compare' });

const EDITS = {
  write: ({ path, data }) => hg.fs.writeFile(path, bytesOf(data)),
  async append({ path, data }) {
    const before = (await exists(path)) ? stringOf(await hg.fs.readFile(path)) : '';
    await hg.fs.writeFile(path, bytesOf(before + data));
  },
  remove: ({ path }) => hg.fs.rm(path, { recursive: true, force: true }),
  mkdir: ({ path }) => hg.fs.mkdir(path),
  move: ({ path, source }) => hg.fs.rename(source, path),
  link: ({ path, source }) => hg.fs.symlink(source, path),
  executable: ({ path }) => hg.fs.chmod(path, 0o755),
  plain: ({ path }) => hg.fs.chmod(path, 0o644),
};

async function exists(path) {
  try {
    return !!(await hg.fs.stat(path));
  } catch (error) {
    if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return false;
    throw error;
  }
}

export const isFolder = async (path) =>
  (await exists(toText(path))) && (await hg.fs.stat(toText(path))).type !== 'file';

/** Resolves to the code of the failure, if the edit cannot be made. */
export async function edit({ kind, path, source, data }) {
  try {
    await EDITS[kind]({ path: toText(path), source: source && toText(source), data });
    return undefined;
  } catch (error) {
    if (!/^E[A-Z]+$/.test(error.code)) throw error;
    return error.code;
  }
}

/** `editor` is `{ shows, keeps, adds }`, and `hookTypes` are those whose arguments are printed. */
export async function run({ args, cwd, env, stdin, editor, hookTypes }) {
  const output = { stdout: '', stderr: '' };
  const onOutput = ({ stream, bytes }) => {
    output[stream] += stringOf(bytes);
  };
  const onEdit = (text) => {
    if (editor.shows) output.stdout += fromText(text);
    return (editor.keeps ? text : '') + toText(editor.adds);
  };
  const showHook = ({ type, args: told }) => {
    const lines = Object.entries({ ...told, hookname: type, hooktype: type }).map(
      ([name, value]) => `HG_${name.toUpperCase()}=${value}`,
    );
    output.stdout += fromText(
      `${lines
        .map((line) => line.split('\n')[0])
        .sort()
        .join('\n')}\n`,
    );
  };
  const hooks = Object.fromEntries(hookTypes.map((type) => [type, showHook]));
  const { exitCode } = await hg.run(args.map(toText), {
    cwd: toText(cwd),
    env,
    stdin: bytesOf(stdin),
    onOutput,
    onEdit,
    hooks,
  });
  return { exitCode: exitCode & 0xff, ...output };
}

export async function list(top) {
  const kindOf = ({ type, mode }) => (type === 'file' && mode & 0o100 ? 'executable' : type);
  const files = await hg.fs.walk(top);
  return files.map((file) => ({
    path: fromText(file.path),
    kind: kindOf(file),
    data: file.target && fromText(file.target),
  }));
}

export const read = (paths) => Promise.all(paths.map(async (path) => stringOf(await hg.fs.readFile(toText(path)))));
