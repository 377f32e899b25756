// Builds dist/. With arguments, only those parts: library, bundler, node, app, types.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { build } from 'vite';
import './build-wasm.mjs';
import { recordingInto, takeServiceWorkerModules } from './notices/bundled-modules.mjs';
import { formatNotices, noticesFor } from './notices/notices.mjs';

const NOTICES = 'THIRD-PARTY-NOTICES.txt';
/** Each part's notices are kept here, so that dist/ lists them all after a build of only some parts. */
const NOTICES_OF_PARTS = 'build/notices';

/** Returns the ids of the modules that it bundled. */
async function bundle(mode) {
  const ids = new Set();
  await build({ mode, logLevel: 'warn', ...recordingInto(ids) });
  return [...ids];
}

/** Returns the part's own notices. */
function writeNotices(part, moduleIds) {
  const notices = noticesFor(moduleIds);
  fs.mkdirSync(NOTICES_OF_PARTS, { recursive: true });
  fs.writeFileSync(`${NOTICES_OF_PARTS}/${part}.json`, JSON.stringify(notices));
  const ofAllParts = fs
    .readdirSync(NOTICES_OF_PARTS)
    .flatMap((name) => JSON.parse(fs.readFileSync(`${NOTICES_OF_PARTS}/${name}`, 'utf8')));
  fs.writeFileSync(`dist/${NOTICES}`, formatNotices(ofAllParts));
  return notices;
}

/** With `moduleResolution: nodenext`, an import needs its file's ending. */
function addImportEndings(folder) {
  const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
  for (const name of names.filter((file) => file.endsWith('.d.ts'))) {
    const file = `${folder}/${name}`;
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/(?<=(from |import[ (])['"])\.[^'"]+/g, '$&.js'));
  }
}

const PARTS = {
  async library() {
    fs.rmSync('dist/assets', { recursive: true, force: true });
    writeNotices('library', await bundle('library'));
  },
  async bundler() {
    writeNotices('bundler', await bundle('bundler'));
  },
  async node() {
    const modules = await bundle('node');
    const wasmFiles = fs.readdirSync('build').filter((file) => file.endsWith('.wasm'));
    for (const name of wasmFiles) fs.copyFileSync(`build/${name}`, `dist/node/${name}`);
    fs.chmodSync('dist/node/hgwasm.js', 0o755);
    writeNotices('node', [...modules, ...wasmFiles]);
  },
  async app() {
    const modules = await bundle('app');
    const notices = writeNotices('app', [...modules, ...takeServiceWorkerModules('dist/app')]);
    fs.writeFileSync(`dist/app/${NOTICES}`, formatNotices(notices));
  },
  types() {
    fs.rmSync('dist/types', { recursive: true, force: true });
    execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'scripts/tsconfig.types.json'], {
      stdio: 'inherit',
    });
    addImportEndings('dist/types');
  },
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
for (const part of wanted) await PARTS[part]();
