// Seeded random work: it edits files and runs commands on both sides of a twin, which compares each result.
import { commands } from 'vitest/browser';
import { seededRandom } from '../../scripts/seeded-random.mjs';
import { shell } from './twin.js';

const LONG = `${'a-rather-long-folder-name/'.repeat(4)}${'Long'.repeat(12)}.txt`;
const NAMES = [
  'a',
  'b.txt',
  'src/main.c',
  'src/util.c',
  'lib/main.c',
  'Docs/Read Me',
  'aux/con.i',
  '.dot',
  'naïve~:?.md',
  LONG,
];
const TOOLS = [
  ':merge',
  ':merge',
  ':merge3',
  ':union',
  ':local',
  ':other',
  ':fail',
  ':merge-local',
  ':merge-other',
  ':prompt',
];

/** Small seeds that follow each other would start with similar numbers. */
const SEED_SPREAD = 7919;

export class Workflow {
  commands = [];
  aborts = [];
  #below;
  #editor;
  #twin;

  /** With `rewrites`, the repository must have the settings of `REWRITING`. */
  constructor(twin, seed, { rewrites } = {}) {
    if (rewrites) this.#steps.push(...this.#rewritingSteps, ...this.#rewritingSteps);
    if (rewrites) this.#editor = (text) => text;
    this.#twin = twin;
    this.#below = seededRandom(seed * SEED_SPREAD);
  }

  #pick = (choices) => choices[this.#below(choices.length)];
  #stamp = () => ['-d', `${1e9 + this.commands.length * 1000} ${this.#pick([0, -3600, 19800])}`];

  async #run(...args) {
    // Once a changeset removes .hgtags, hg's caches can keep tags that are gone.
    if (this.commands.some((command) => command.args[0] === 'tag')) await commands.dropTagCaches(this.#twin.root);
    const result = await this.#twin.expectSame(args, { onEdit: this.#editor });
    this.commands.push({ args, ...result });
    return result;
  }

  async #ask(...args) {
    return (await this.#twin.hg.run(args, { cwd: this.#twin.root })).stdout.split('\n').filter(Boolean);
  }

  #file = async () => this.#pick(await this.#ask('status', '-mac', '-n')) ?? 'a';
  #revision = async (revset = 'all()') => this.#pick(await this.#ask('log', '-r', revset, '-T', '{rev}\n')) ?? '.';

  async #edit(name = this.#pick(NAMES)) {
    const { hg, root } = this.#twin;
    const old = await hg.fs
      .readText(`${root}/${name}`)
      .catch(() => Array.from({ length: 12 }, (_, line) => `${name} ${line}\n`).join(''));
    const lines = old.split(/(?<=\n)/);
    lines.splice(
      this.#below(lines.length),
      this.#below(3),
      `edit ${this.#below(1000)}${this.#below(25) ? '' : '\0'}\n`,
    );
    await this.#twin.write(name, lines.join(''));
  }

  async #commit() {
    return this.#run('commit', '-A', '-m', `Step ${this.commands.length}\n\nMore, with é.  `, ...this.#stamp());
  }

  async #settleConflicts() {
    await this.#run('resolve', '--list');
    await this.#run('status', '-C');
    await this.#run('diff', '--git');
    if (this.#below(2)) await this.#run('resolve', '--all', '--tool', this.#pick(TOOLS));
    await this.#run('resolve', '--mark', '--all');
  }

  async #merge() {
    await this.#commit();
    await this.#run('merge', '--tool', this.#pick(TOOLS), await this.#revision('heads(all()) - ::.'));
    await this.#settleConflicts();
    await (this.#below(6) ? this.#commit() : this.#run('merge', '--abort'));
  }

  async #diverge() {
    await this.#commit();
    await this.#run('update', await this.#revision('last(all(), 6)'));
    await this.#edit(await this.#file());
    await this.#edit(await this.#file());
    await this.#commit();
  }

  async #replay(command, ...options) {
    await this.#commit();
    const revision = await this.#revision(command === 'graft' ? 'not ::. and not merge()' : '::. and not merge()');
    const { exitCode } = await this.#run(command, '--tool', this.#pick(TOOLS), ...options, revision);
    if (exitCode !== 1) return;
    await this.#settleConflicts();
    await (command === 'graft' ? this.#run(...this.#pick([['graft', '--continue'], ['abort']])) : this.#commit());
  }

  async #changeMode() {
    const path = `${this.#twin.root}/${await this.#file()}`;
    const mode = this.#pick([0o755, 0o644]);
    await this.#twin.hg.fs.chmod(path, mode).catch(() => {});
    await shell(`chmod ${mode.toString(8)} '${path}' || true`);
  }

  /** The state that aborting a command must restore. */
  #snapshot = async () => [
    await this.#ask('log', '-T', '{node} {phase} {bookmarks} {activebookmark}\n'),
    await this.#ask('identify', '--debug', '-ib'),
    await this.#ask('diff', '--git'),
  ];

  /** Runs a command that may stop for a conflict or an edit, and continues or aborts it each time. */
  async #seeThrough(command, ...options) {
    const before = await this.#snapshot();
    let { stderr } = await this.#run(command, ...options);
    while (/--continue/.test(stderr) && !stderr.startsWith('abort')) {
      await this.#run('summary');
      await this.#run('status', '-v');
      if (!this.#below(4)) {
        await this.#run(...this.#pick([['abort'], [command, '--abort']]));
        this.aborts.push({ command, before, after: await this.#snapshot() });
        return;
      }
      if (stderr.startsWith('Editing')) await this.#edit(await this.#file());
      else await this.#settleConflicts();
      ({ stderr } = await this.#run(
        ...(command === 'histedit' || this.#below(2) ? [command, '--continue'] : ['continue']),
      ));
    }
    if (stderr.startsWith('abort')) await this.#run(command, '--abort');
  }

  async #rebase() {
    await this.#diverge();
    const flags = this.#pick([[], [], [], ['--keep'], ['--keepbranches'], ['--collapse', '-m', 'Joined']]);
    const source = [this.#pick(['-s', '-s', '-b', '-r']), await this.#revision('last(not public(), 7)')];
    await this.#seeThrough(
      'rebase',
      ...source,
      '-d',
      await this.#revision('head() or last(all(), 6)'),
      '--tool',
      this.#pick(TOOLS),
      ...flags,
    );
  }

  async #histedit() {
    for (let count = 0; count < 2; count++) await this.#edit(await this.#file()).then(() => this.#commit());
    const nodes = await this.#ask(
      'log',
      '-r',
      'sort(last(::. - ::(::. and (merge() or public() or tag() or roots(all()))), 4))',
      '-T',
      '{node}\n',
    );
    if (!nodes.length) return;
    const order = nodes.toSpliced(this.#below(nodes.length), 0, nodes.at(-1)).slice(0, -1);
    const verbs = ['pick', 'pick', 'edit', 'drop', 'mess', 'fold', 'roll'];
    await this.#twin.write(
      '.hg/plan',
      order.map((node, at) => `${this.#pick(at ? verbs : ['pick', 'edit', 'mess'])} ${node}\n`).join(''),
    );
    await this.#seeThrough('histedit', '--commands', '.hg/plan', nodes[0]);
  }

  async #shelve() {
    await this.#edit(await this.#file());
    if ((await this.#run('shelve', ...this.#pick([[], ['-A'], ['-n', `n${this.commands.length}`]]))).exitCode) return;
    await this.#pick([() => this.#diverge(), async () => this.#edit(await this.#file()), () => {}])();
    await this.#seeThrough('unshelve', '--tool', this.#pick(TOOLS));
  }

  #rewritingSteps = [
    () => this.#rebase(),
    () => this.#rebase(),
    () => this.#histedit(),
    () => this.#shelve(),
    () => this.#run('commit', '--amend', '-A', '-m', `Amended ${this.commands.length}`),
    async () =>
      this.#run('strip', ...this.#pick([[], ['--force']]), `${await this.#revision('last(all(), 4)')} - 0 - null`),
  ];

  #steps = [
    () => this.#edit(),
    () => this.#edit(),
    () => this.#commit(),
    () => this.#diverge(),
    () => this.#diverge(),
    () => this.#merge(),
    () => this.#merge(),
    () => this.#changeMode(),
    () => this.#replay('graft'),
    () => this.#replay('backout', '-m', 'Undo', ...this.#stamp()),
    () => this.#run('addremove', '-s', '60'),
    () =>
      this.#run(
        'rename',
        ...this.#pick([
          ['src', 'moved'],
          ['moved', 'src'],
          ['lib', 'src/lib'],
        ]),
      ),
    () => this.#run('branch', '-f', this.#pick(['default', 'stable', 'fünf'])),
    () => this.#run('bookmark', '-f', this.#pick(['mark', 'other mark'])),
    () => this.#run('tag', '-f', `v${this.#below(3)}`, ...this.#stamp()),
    async () => this.#run(this.#pick(['copy', 'rename']), await this.#file(), this.#pick(NAMES)),
    async () => this.#run(this.#pick(['remove', 'forget', 'revert']), await this.#file()),
    async () => this.#run('revert', '--all', '-r', await this.#revision('last(::., 3)')),
    async () => this.#run('phase', '-f', this.#pick(['-p', '-d', '-s']), await this.#revision()),
    async () => {
      await this.#run('update', this.#pick(['--merge', '--clean', '--check']), await this.#revision());
      await this.#settleConflicts();
    },
  ];

  async play(stepCount) {
    for (const name of NAMES.slice(0, 5)) await this.#edit(name);
    await this.#commit();
    for (let step = 0; step < stepCount; step++) await this.step();
  }

  async step() {
    await this.#pick(this.#steps)();
    await this.#run('log', '-l', '2', '-T', '{node} {phase} {bookmarks} {tags}\n');
    await this.#run(...this.#pick([['status', '-AC'], ['summary']]));
  }

  /** Whether a merge has run, with or without conflicts. */
  get hasMerged() {
    return this.commands.some(({ args, exitCode }) => args[0] === 'merge' && exitCode <= 1);
  }
}
