// Runs real hg. Browser tests reach these functions as Vitest commands, so data travels as a byte per character.
import fs from 'node:fs';
import path from 'node:path';
import { findProgram } from '../../scripts/programs.mjs';
import { CommandServer } from './command-server.mjs';
import { runProgram } from './spawner.mjs';

const scratch = () => process.env.HGWASM_SCRATCH;

export function oracleEnvironment() {
  const root = scratch();
  return {
    PATH: `${root}/bin:${process.env.PATH}`,
    HOME: `${root}/home`,
    HGRCPATH: `${root}/hgrc`,
    HGUSER: 'test',
    HGENCODING: 'UTF-8',
    TZ: 'UTC',
    LC_ALL: 'C.UTF-8',
    PYTHONPATH: `${root}/bin`,
    CHGSOCKNAME: `${root}/chg`,
  };
}

export function execute(program, args, { cwd, env, stdin = '' } = {}) {
  return runProgram(program, args, { cwd, env: { ...oracleEnvironment(), ...env }, stdin });
}

export const newFolder = () => fs.mkdtempSync(`${scratch()}/t-`);

/** Returns the script's output, and throws if any line of it fails. */
export async function shell(script, cwd) {
  const { exitCode, stdout, stderr } = await execute('bash', ['-ec', script], { cwd });
  if (exitCode) throw new Error(`the script failed with ${exitCode}:\n${stdout}${stderr}`);
  return stdout;
}

/** A command server for each set of extensions, as a server cannot unload them. */
const servers = new Map();

function extensionsOf(root) {
  const hgrc = fs.existsSync(`${root}/.hg/hgrc`) ? fs.readFileSync(`${root}/.hg/hgrc`, 'latin1') : '';
  return /^\[extensions\][^[]*/m.exec(hgrc)?.[0] ?? '';
}

/** A command server answers far sooner than a new process, but keeps aliases and encodings that it has seen. */
export function realHg(args, options = {}) {
  const { cwd, env, stdin, isIsolated } = options;
  // chg has its own message for a missing folder.
  if (args.some((arg) => arg.startsWith('--cw'))) return execute(findProgram('hg'), args, options);
  if (isIsolated || env || args.some((arg) => /^--enc|^(extensions|alias)\./.test(arg)) || stdin)
    return execute('hg', args, options);
  const key = extensionsOf(cwd);
  if (!servers.get(key)?.isRunning)
    servers.set(key, new CommandServer(findProgram('hg'), { cwd: scratch(), env: oracleEnvironment() }));
  return servers.get(key).run(['--cwd', cwd, ...args]);
}

/** Public repositories are kept outside the project. */
function corpus() {
  const list = (folder) =>
    folder && fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => path.resolve(folder, name)) : [];
  return {
    archives: list('../shared/corpus/archives'),
    bundles: list('../shared/corpus/bundles'),
    real: list(process.env.HGWASM_REAL_REPOSITORIES),
  };
}

const FUNCTIONS = {
  newFolder,
  shell,
  realHg,
  corpus,
  oracleEnvironment,
  dropTagCaches(root) {
    const folder = `${root}/.hg/cache`;
    for (const name of fs.existsSync(folder) ? fs.readdirSync(folder) : [])
      if (name.includes('tags')) fs.rmSync(`${folder}/${name}`);
  },
  readBase64: (file) => fs.readFileSync(file, 'base64'),
  writeBase64(file, data) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, data, 'base64');
  },
};

export const oracleCommands = Object.fromEntries(
  Object.entries(FUNCTIONS).map(([name, run]) => [name, (_context, ...args) => run(...args)]),
);
