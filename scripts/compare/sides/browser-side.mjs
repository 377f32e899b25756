// Takes a recipe's steps with the built library in Chromium, on IndexedDB. Callbacks stand in for editors and hooks.
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { posix } from 'node:path';
import { chromium } from 'playwright';
import { chromiumOptions } from '../../programs.mjs';
import { SHOWING_HOOK } from '../draw/callbacks.mjs';
import { parseRecipe } from '../recipe.mjs';
import { isContentObserved, isObserved } from '../state/observed.mjs';
import { describeState } from '../state/state.mjs';
import { environmentOf, NOW } from './surroundings.mjs';

const DIST = `${import.meta.dirname}/../../../dist`;
const TYPES = { '.js': 'text/javascript', '.wasm': 'application/wasm' };

function answer({ url }, response) {
  const file = url === '/page.js' ? `${import.meta.dirname}/browser-page.js` : DIST + posix.normalize(url);
  const type = TYPES[posix.extname(file)];
  if (!type || !fs.existsSync(file)) return response.setHeader('content-type', 'text/html').end('<!doctype html>');
  response.setHeader('content-type', type);
  // Each worker has a clock of its own to stop.
  if (file.endsWith('.js')) response.write(`Date.now = () => ${NOW * 1000};\n`);
  return response.end(fs.readFileSync(file));
}

/** What one of the editors in draw/callbacks.mjs does to its text. */
function editorOf(command) {
  if (command === 'true' || command === 'cat') return { shows: command === 'cat', keeps: true, adds: '' };
  const [{ kind, data }] = parseRecipe(`${command} file`);
  return { keeps: kind === 'append', adds: data };
}

/** Takes the settings for showing hooks out of a command line. */
function splitHooks(args) {
  const isHook = (word = '') => word.startsWith('hooks.') && word.endsWith(`=${SHOWING_HOOK}`);
  return {
    args: args.filter((word, index) => !isHook(word) && !isHook(args[index + 1])),
    hookTypes: args.filter(isHook).map((word) => word.slice('hooks.'.length, word.indexOf('='))),
  };
}

const prefixesOf = (path) => path.split('/').map((_, index, parts) => parts.slice(0, index + 1).join('/'));

function editsToMake({ path, kind, data }) {
  const write = { kind: 'write', data };
  const edits = {
    directory: [{ kind: 'mkdir' }],
    symlink: [{ kind: 'link', source: data }],
    file: [write],
    executable: [write, { kind: 'executable' }],
  };
  return edits[kind].map((edit) => ({ ...edit, path, cwd: '' }));
}

export class BrowserSide {
  /** `disk` is a side with real hg, in the same top folder. */
  static async open(top, disk) {
    if (!fs.existsSync(`${DIST}/hgwasm.js`)) throw new Error('the library is not built: run npm run build');
    const server = http.createServer(answer).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const browser = await chromium.launch(chromiumOptions());
    const page = await browser.newPage({ timezoneId: 'UTC' });
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    // A string, as a test runner would rewrite an import in a function.
    const module = await page.evaluateHandle('import("/page.js")');
    return Object.assign(new BrowserSide(), { top, disk, server, browser, module });
  }

  #call(name, argument) {
    return this.module.evaluate((module, [called, given]) => module[called](given), [name, argument]);
  }

  async reset() {
    await this.#call('edit', { kind: 'remove', path: this.top });
    await this.#call('edit', { kind: 'mkdir', path: this.top });
  }

  async take(step) {
    const cwd = posix.join(this.top, step.cwd);
    if (!(await this.#call('isFolder', cwd))) return { failure: 'ENOENT' };
    if (step.args) {
      const output = await (step.kind === 'judge' ? this.#judge(step) : this.#run(step, cwd));
      return { ...output, state: describeState(await this.#files()), isBrowser: true };
    }
    const source = step.kind === 'move' ? posix.join(cwd, step.source) : step.source;
    const path = posix.join(cwd, step.path);
    // The library would make a missing folder, where a shell fails.
    if (step.kind !== 'mkdir' && !(await this.#call('isFolder', posix.dirname(path)))) return { failure: 'ENOENT' };
    return { failure: await this.#call('edit', { ...step, path, source }) };
  }

  #run({ args, stdin = '', env: own }, cwd) {
    const env = { ...environmentOf(this.top), ...own };
    return this.#call('run', { ...splitHooks(args), cwd, env, stdin, editor: editorOf(env.HGEDITOR) });
  }

  /** Real hg cannot read IndexedDB, so it works on a copy, and what it writes is copied back. */
  async #judge(step) {
    const before = await this.#files({ isWhole: true });
    this.disk.reset();
    for (const edit of before.flatMap(editsToMake)) await this.disk.take(edit);
    const output = await this.disk.take(step);
    const known = new Map(before.map(({ path, data }) => [path, data]));
    const isWritten = ({ path, data }) => !known.has(path) || known.get(path) !== data;
    for (const edit of this.disk.files({ isWhole: true }).filter(isWritten).flatMap(editsToMake)) await this.take(edit);
    return output;
  }

  async #files({ isWhole = false } = {}) {
    const listed = await this.#call('list', this.top);
    const files = listed.filter(({ path }) => isWhole || prefixesOf(path).every(isObserved));
    const toRead = files.filter(
      ({ path, kind }) => ['file', 'executable'].includes(kind) && (isWhole || isContentObserved(path)),
    );
    const contents = await this.#call(
      'read',
      toRead.map(({ path }) => `${this.top}/${path}`),
    );
    toRead.forEach((file, index) => Object.assign(file, { data: contents[index] }));
    return files;
  }

  async close() {
    await this.browser.close();
    this.server.close();
  }
}
