// Where a workflow is drawn. Each step is taken by real hg at once, so that the next can depend on what it did.
import { posix } from 'node:path';
import { describeState, readRepository } from '../state/state.mjs';
import { randomOf } from './random.mjs';

export const utf8 = (text) => Buffer.from(text).toString('latin1');

export class World {
  steps = [];
  results = [];
  /** The repository that steps are taken in, from the top folder. */
  root = 'main';
  /** The repositories that the workflow moves between. */
  roots = ['main'];
  /** The folder below `root` that the next command runs in. */
  folder = '';
  /** Settings, as `section.key=value`, that the next command gets with `--config`. */
  pendingSettings = [];
  /** The areas of this workflow, its extensions and the commands that exist with them. */
  areas = [];
  extensions = [];
  commands = new Map();
  /** What the seed must use of the tables: see turns.mjs. */
  turn;
  #side;
  #state;

  /** Without a shell, as in a browser, no step may need one, and names and arguments are UTF-8. */
  constructor(side, seed, { hasShell }) {
    this.#side = side;
    this.hasShell = hasShell;
    Object.assign(this, randomOf(seed));
  }

  get commandCount() {
    return this.steps.filter(({ kind }) => kind === 'hg').length;
  }

  get state() {
    this.#state ??= describeState(this.#side.files());
    return this.#state;
  }

  async take(step) {
    const before = step.args && this.state;
    const result = await this.#side.take(step);
    this.steps.push(step);
    this.results.push({ ...result, before });
    this.#state = result.state;
    return result;
  }

  #takeSettings() {
    const settings = this.pendingSettings.splice(0);
    // A page's hooks are not on the command line, so blackbox would log another one.
    const allowsHooks = this.hasShell || !this.extensions.includes('blackbox');
    return settings.filter((setting) => allowsHooks || !setting.startsWith('hooks.'));
  }

  /** Resolves to `{ exitCode, stdout, stderr }`. */
  async hg(args, { env, stdin, cwd = posix.join(this.root, this.folder) } = {}) {
    const settings = this.#takeSettings().flatMap((setting) => ['--config', setting]);
    const end = args.includes('--') ? args.indexOf('--') : args.length;
    const result = await this.take({
      kind: 'hg',
      args: args.toSpliced(end, 0, ...settings).map(String),
      env,
      stdin,
      cwd,
    });
    return { stdout: '', stderr: '', ...result };
  }

  /** Real hg runs this on both sides, to read what hgwasm wrote. */
  judge(args, cwd = this.root) {
    return this.take({ kind: 'judge', args, cwd });
  }

  /** For the kinds of edit, see recipe.mjs. Paths start at the repository's root. */
  edit(kind, path, more) {
    return this.take({ kind, path, cwd: this.root, ...more });
  }

  /** Makes way for a file: its folders exist, and nothing but a file has its name. */
  async clear(path) {
    const parts = path.split('/');
    const folders = parts
      .slice(1)
      .map((_, index) => parts.slice(0, index + 1).join('/'))
      .filter((one) => !one.endsWith('..'));
    const blocking = folders.find((folder) => this.entry(folder) && this.entry(folder).kind !== 'directory');
    if (blocking) await this.edit('remove', blocking);
    if (folders.length && !this.entry(folders.at(-1))) await this.edit('mkdir', folders.at(-1));
    if (['directory', 'symlink'].includes(this.entry(path)?.kind)) await this.edit('remove', path);
  }

  async write(path, data) {
    await this.clear(path);
    await this.edit('write', path, { data });
  }

  /** Adds `section.key=value` to the user's settings, or to the file at `path`. */
  configure(setting, path) {
    const [, section, key, value] = /^([^.]+)\.([^=]*)=(.*)$/s.exec(setting);
    const data = `[${section}]\n${key} = ${value.replaceAll('\n', '\n  ')}\n`;
    return path ? this.edit('append', path, { data }) : this.take({ kind: 'append', path: 'rc', data, cwd: '' });
  }

  /** `{ kind, data }`, if something has that path from the repository's root. */
  entry(path) {
    return this.state.files.get(posix.join(this.root, path));
  }

  read(path) {
    return this.entry(path)?.data ?? '';
  }

  /** The paths of everything below a folder, from that folder. */
  list(folder) {
    const prefix = `${posix.join(this.root, folder)}/`;
    const paths = [...this.state.files.keys()].filter((path) => path.startsWith(prefix));
    return paths.map((path) => path.slice(prefix.length)).sort();
  }

  /** `{ changesets, parents, entries }`: the history, and the dirstate. A share has its source's history. */
  get repository() {
    const own = readRepository(this.state.files, `${this.root}/`);
    if (!this.entry('.hg/sharedpath')) return own;
    return { ...own, changesets: readRepository(this.state.files, 'main/').changesets };
  }

  get #workingPaths() {
    return this.list('.').filter((path) => !/(^|\/)\.hg(\/|$)/.test(path));
  }

  get files() {
    return this.#workingPaths.filter((path) => this.entry(path).kind !== 'directory');
  }

  get folders() {
    return this.#workingPaths.filter((path) => this.entry(path).kind === 'directory');
  }

  get tracked() {
    return this.repository.entries.map(({ path }) => path).sort();
  }

  get bookmarks() {
    return Array.from(
      (this.read('.hg/bookmarks') + this.read('.hg/store/bookmarks')).matchAll(/^\w+ (.*)/gm),
      (match) => match[1],
    );
  }

  /** A path from the repository's root, as the next command must name it. */
  relative(path) {
    return posix.relative(`/top/${this.root}/${this.folder}`, `/top/${this.root}/${path}`) || '.';
  }
}
