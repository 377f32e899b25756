/** Undo and redo. Each step is a snapshot that is named by its number, and has the shell's state in a file. */
import { type Hg, HgError } from '../../src/index';
import { expecting, goWithout } from '../failures';
import { HOME } from './shell/paths';
import type { ShellState } from './shell/program';
import { freshState, Shell } from './shell/shell';
import { fingerprint, readWorkspace, signatureOf, STATE_FILE, type Workspace } from './workspace';

const VERSION = 1;
/** The steps that are kept: as many as `MOST_ENTRIES` files in all snapshots allow, within these bounds. */
const FEWEST_STEPS = 10;
const MOST_STEPS = 200;
const MOST_ENTRIES = 60_000;

const SETTINGS = `[ui]
username = Learner <learner@example.org>
merge = :merge

[extensions]
histedit =
rebase =
record =
strip =
`;

interface Stored extends ShellState {
  version: number;
  step: number;
  signature: string;
}

function parseState(text = '{}'): Partial<Stored> | undefined {
  try {
    return JSON.parse(text) as Stored;
  } catch (error) {
    return goWithout("the shell's folder and variables")(error);
  }
}

/** Where a playground's first files come from. */
export interface Origin {
  /** Changes when `prepare` would give other files. */
  edition: string;
  prepare(shell: Shell): Promise<void>;
}

export async function prepareShell(shell: Shell, origin: Origin): Promise<void> {
  const { fs } = shell.hg;
  for (const name of await fs.readdir('/')) await fs.rm(`/${name}`, { recursive: true });
  await fs.writeFile(`${HOME}/.hgrc`, SETTINGS);
  shell.state = freshState();
  await origin.prepare(shell);
}

export class Timeline {
  readonly shell: Shell;
  workspace: Workspace = { files: [], repositories: [] };
  private steps: number[] = [];
  private current = { step: 0, signature: '' };

  private constructor(
    readonly hg: Hg,
    private readonly origin: Origin,
  ) {
    this.shell = new Shell(hg);
  }

  static async open(hg: Hg, origin: Origin): Promise<Timeline> {
    const timeline = new Timeline(hg, origin);
    await timeline.catchUp();
    if (!timeline.steps.length) await timeline.reset();
    await timeline.look();
    await timeline.record();
    return timeline;
  }

  get canUndo(): boolean {
    return this.steps.includes(this.current.step - 1);
  }

  get canRedo(): boolean {
    return this.steps.includes(this.current.step + 1);
  }

  /** If a command removed or damaged the state file, the shell starts afresh, and the files become a new last step. */
  private async readState(): Promise<void> {
    const text = await this.hg.fs.readText(STATE_FILE).catch(expecting('ENOENT', 'EISDIR', 'ELOOP'));
    const lost: Stored = { ...freshState(), version: VERSION, step: this.steps.at(-1)!, signature: '' };
    const { version, step, signature, ...state } = { ...lost, ...parseState(text) };
    if (version > VERSION)
      throw new HgError('STORAGE', 'this playground was stored by a newer hgwasm', 'reload the page');
    this.current = { step, signature };
    this.shell.state = state;
  }

  /** Reads the list of stored steps, which another tab may have changed. */
  async catchUp(): Promise<void> {
    this.steps = (await this.hg.snapshots.list())
      .map(Number)
      .filter(Boolean)
      .sort((left, right) => left - right);
    if (this.steps.length) await this.readState();
  }

  async look(): Promise<void> {
    this.workspace = await readWorkspace(this.hg, this.workspace);
  }

  /** Makes a step of what `look` saw, if that is new. */
  async record(): Promise<void> {
    const { hg, shell, workspace } = this;
    const signature = fingerprint(signatureOf(workspace) + JSON.stringify(shell.state));
    if (signature === this.current.signature) return;
    const step = this.current.step + 1;
    this.current = { step, signature };
    await hg.fs.writeFile(STATE_FILE, JSON.stringify({ version: VERSION, ...this.current, ...shell.state }));
    await hg.snapshots.take(String(step));
    const most = Math.max(FEWEST_STEPS, Math.min(MOST_STEPS, MOST_ENTRIES / workspace.files.length));
    const earlier = this.steps;
    this.steps = [...earlier.filter((other) => other < step && other >= step - most), step];
    for (const other of earlier.filter((one) => !this.steps.includes(one))) await hg.snapshots.drop(String(other));
  }

  /** `by` is -1 to undo, and 1 to redo. */
  async move(by: number): Promise<void> {
    if (!this.steps.includes(this.current.step + by)) return;
    await this.hg.snapshots.restore(String(this.current.step + by));
    await this.readState();
  }

  /** Like any change, this becomes a step that can be undone. */
  async reset(): Promise<void> {
    const { hg, shell, origin, current } = this;
    const name = `start-${origin.edition}`;
    if ((await hg.snapshots.list()).includes(name)) {
      await hg.snapshots.restore(name);
      await this.readState();
    } else {
      await prepareShell(shell, origin);
      await hg.fs.writeFile(STATE_FILE, JSON.stringify({ version: VERSION, ...shell.state }));
      await hg.snapshots.take(name);
    }
    this.current = { step: current.step, signature: '' };
  }
}
