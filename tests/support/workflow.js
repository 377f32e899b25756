// A seeded user, who edits files and runs commands on both sides of a twin.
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

export class Workflow {
  commands = [];
  #state;
  #twin;

  constructor(twin, seed) {
    [this.#twin, this.#state] = [twin, seed * 7919];
  }

  #below = (limit) => (this.#state = (this.#state * 48271) % 2147483647) % limit;
  #pick = (choices) => choices[this.#below(choices.length)];
  #stamp = () => ['-d', `${1e9 + this.commands.length * 1000} ${this.#pick([0, -3600, 19800])}`];

  async #run(...args) {
    const result = await this.#twin.expectSame(args);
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
    const [path, mode] = [`${this.#twin.root}/${await this.#file()}`, this.#pick([0o755, 0o644])];
    await this.#twin.hg.fs.chmod(path, mode).catch(() => {});
    await shell(`chmod ${mode.toString(8)} '${path}' || true`);
  }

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
    for (let step = 0; step < stepCount; step++) {
      await this.#pick(this.#steps)();
      await this.#run('log', '-l', '2', '-T', '{node} {phase} {bookmarks} {tags}\n');
      await this.#run(...this.#pick([['status', '-AC'], ['summary']]));
    }
  }
}
