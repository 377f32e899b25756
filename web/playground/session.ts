/** The state of one open playground, without its views. It fires `change` when there is something new to show. */
import { createHg, type Hg } from '../../src/index';
import type { ExecResult } from '../elements-on-server';
import { withLocalStorage } from '../failures';
import { Drafts } from './drafts';
import { checkGoals } from './lesson';
import type { Lesson } from './lesson-file';
import { withoutColor } from './line-editor';
import { OpenFile } from './open-file';
import { complete } from './shell/complete';
import { abbreviate } from './shell/paths';
import { type Person, toBytes, type Write } from './shell/program';
import { Terminal } from './terminal';
import { type Origin, Timeline } from './timeline';

/** A text that the running command waits for, such as a commit message. */
export interface Request {
  name: string;
  text: string;
  finish(text?: string): void;
}

const HISTORY = 'the history of commands';

function storedHistory(key: string): string[] {
  const read = (storage: Storage) => (JSON.parse(storage.getItem(key) ?? '[]') as unknown[]).map(String);
  return withLocalStorage(HISTORY, read) ?? [];
}

/** For queued work that nobody waits for. Its failure shows as the session's `trouble`. */
const inBackground = (work: Promise<unknown>) => void Promise.allSettled([work]);

export class Session extends EventTarget {
  terminal!: Terminal;
  file: OpenFile | undefined;
  request: Request | undefined;
  met: boolean[] = [];
  /** The last failure outside a command. */
  trouble: unknown;
  private running: AbortController | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private readonly history: string[];
  private readonly drafts: Drafts;
  /** A closing page cannot wait for the engine, so an unsaved edit goes to `localStorage`. */
  private readonly keepDraft = () => this.file?.keepDraft();

  private constructor(
    readonly timeline: Timeline,
    private readonly database: string,
    readonly lesson: Lesson | undefined,
  ) {
    super();
    this.history = storedHistory(database);
    this.drafts = new Drafts(database);
  }

  static async open(database: string, origin: Origin, lesson: Lesson | undefined): Promise<Session> {
    const hg = await createHg({ database });
    try {
      const session = new Session(await Timeline.open(hg, origin), database, lesson);
      if (lesson) session.met = await checkGoals(hg, lesson);
      await session.resumeDraft();
      return session;
    } catch (error) {
      await hg.close();
      throw error;
    }
  }

  private async resumeDraft(): Promise<void> {
    const draft = this.drafts.read();
    if (!draft) return;
    await this.openFile(draft.path);
    this.file!.resume(draft.text);
  }

  get hg(): Hg {
    return this.timeline.hg;
  }

  get cwd(): string {
    return this.timeline.shell.state.cwd;
  }

  private changed(type = 'change'): void {
    this.dispatchEvent(new Event(type));
  }

  attach(element: HTMLElement): void {
    this.terminal = new Terminal(element, {
      history: this.history,
      run: (source) => inBackground(this.perform(() => this.execute(source))),
      interrupt: () => this.running?.abort(),
      complete: (line) => complete(this.timeline.shell, line),
    });
    this.terminal.note("Try 'help' or 'hg help'.");
    this.prompt();
    this.hg.watch(() => {
      inBackground(this.enqueue(() => this.timeline.catchUp().then(() => this.takeStock(false))));
    });
    addEventListener('pagehide', this.keepDraft);
  }

  private prompt(): void {
    this.terminal.prompt(`\x1b[34m${abbreviate(this.cwd).replace(/\p{Cc}/gu, '?')}\x1b[0m $ `);
  }

  /**
   * Reads the files again and checks the lesson's goals. With `records`, a change becomes a step that can be undone.
   */
  private async takeStock(records = true): Promise<void> {
    const { hg, lesson, timeline } = this;
    await timeline.look();
    this.changed();
    await Promise.all([this.file?.read(), records && timeline.record()]);
    if (lesson) this.met = await checkGoals(hg, lesson);
  }

  private enqueue<Result>(work: () => Promise<Result>): Promise<Result> {
    const step = async () => {
      this.terminal.pause();
      this.trouble = undefined;
      try {
        return await work();
      } catch (error) {
        this.trouble = error;
        throw error;
      } finally {
        this.prompt();
        this.changed();
      }
    };
    const done = this.queue.then(step);
    this.queue = Promise.allSettled([done]);
    return done;
  }

  /**
   * Runs changes one at a time. The editor's text is saved first, and the outcome becomes a step that can be undone.
   */
  perform<Result>(work: () => Promise<Result> | Result): Promise<Result> {
    return this.enqueue(async () => {
      if (this.file?.isChanged) await this.file.save().then(() => this.takeStock());
      const result = await work();
      await this.takeStock();
      return result;
    });
  }

  exec(source: string): Promise<ExecResult> {
    return this.perform(() => {
      this.terminal.echo(source);
      return this.execute(source);
    });
  }

  async openFile(path: string): Promise<void> {
    await this.file?.save();
    const file = new OpenFile(this.hg, path, this.drafts);
    await file.read();
    this.file = file;
    this.changed('edit');
  }

  private askForText(text: string, name: string): Promise<string | undefined> {
    return new Promise((resolve) => {
      const finish = (edited?: string) => {
        this.request = undefined;
        this.terminal.focus();
        this.changed();
        resolve(edited);
      };
      this.request = { name, text, finish };
      this.changed('edit');
    });
  }

  private async execute(source: string): Promise<ExecResult> {
    const { terminal } = this;
    this.running = new AbortController();
    const { signal } = this.running;
    const decoder = new TextDecoder();
    let output = '';
    const out: Write = (data, hasOwnColor) => {
      const text = decoder.decode(toBytes(data), { stream: true });
      output += text;
      terminal.write(text, hasOwnColor);
    };
    const person: Person = {
      columns: terminal.columns,
      clear: () => terminal.clear(),
      openFile: (path) => this.openFile(path),
      onPrompt: ({ isSecret }) => terminal.ask(isSecret),
      onEdit: (text, name) => this.askForText(text, name),
    };
    const exitCode = await this.timeline.shell.run(source, { out, error: out, isTerminal: true, person, signal });
    this.running = undefined;
    this.request?.finish();
    withLocalStorage(HISTORY, (storage) => storage.setItem(this.database, JSON.stringify(this.history)));
    return { exitCode, output: withoutColor(output) };
  }

  /** Rejects if the editor's text cannot be saved, which then stays as a draft. */
  async close(): Promise<void> {
    this.running?.abort();
    this.request?.finish();
    await this.queue;
    try {
      await this.file?.save();
    } finally {
      removeEventListener('pagehide', this.keepDraft);
      this.terminal?.dispose();
      await this.hg.close();
    }
  }
}
