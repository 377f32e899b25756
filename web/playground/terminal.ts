/** xterm.js as a shell's terminal: it reads commands and answers, and keeps keys that are typed ahead. */
import { FitAddon } from '@xterm/addon-fit';
import { Terminal as Screen } from '@xterm/xterm';
import { goWithout } from '../failures';
import { showControls, showControlsButColor } from './control-characters';
import { LineEditor } from './line-editor';
import type { Completion } from './shell/complete';
import { isIncomplete } from './shell/syntax';

/** One key of the terminal's input: an escape sequence, a control character, or a run of text. */
const KEY = /\x1b(?:\[[\d;]*.|.)?|[\0-\x1f\x7f]|[^\0-\x1f\x7f]+/gs;
const CONTROL_C = '\x03';
const CONTROL_D = '\x04';
const CONTROL_L = '\x0c';
const ENTER = '\r';
/** Stands for a tab that was pasted, which completes nothing. */
const PASTED_TAB = 'pasted\t';
const MOST_HISTORY = 500;

const THEME = {
  background: '#12151b',
  foreground: '#e3e7ef',
  brightBlack: '#9aa4b8',
  cursor: '#86a9ff',
  selectionBackground: '#34456f',
  ...Object.fromEntries(
    Object.entries({
      Red: '#ff9097',
      Green: '#6fd695',
      Yellow: '#f0bd62',
      Blue: '#86a9ff',
      Magenta: '#c5a0fa',
      Cyan: '#5cd0de',
    }).flatMap(([name, color]) => [
      [name.toLowerCase(), color],
      [`bright${name}`, color],
    ]),
  ),
};

export interface TerminalOwner {
  history: string[];
  run(source: string): void;
  interrupt(): void;
  complete(line: string): Promise<Completion>;
}

function commonStart([first = '', ...others]: string[]): string {
  let length = 0;
  while (length < first.length && others.every((other) => other[length] === first[length])) length++;
  return first.slice(0, length).replace(/\\$/, '');
}

export class Terminal {
  private readonly screen = new Screen({
    convertEol: true,
    cursorBlink: false,
    fontFamily: "ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace",
    fontSize: 13,
    lineHeight: 1.2,
    scrollback: 5000,
    // In this mode xterm.js drops the text that some on-screen keyboards send.
    screenReaderMode: !matchMedia('(pointer: coarse)').matches,
    theme: THEME,
  });
  private readonly resizes: ResizeObserver;
  private keys: string[] = [];
  /** Missing while a command runs. */
  private line: LineEditor | undefined;
  private answer: ((text: string | undefined) => void) | undefined;
  private isCompleting = false;
  private promptText = '';
  /** The earlier lines of a command that is not complete yet. */
  private earlier = '';
  /** What had been typed when `pause` was called. */
  private draft = '';
  /** The output since the last newline. */
  private tail = '';

  constructor(
    element: HTMLElement,
    private readonly owner: TerminalOwner,
  ) {
    const { screen } = this;
    const fit = new FitAddon();
    screen.loadAddon(fit);
    screen.open(element);
    this.resizes = new ResizeObserver(() => fit.fit());
    this.resizes.observe(element);
    fit.fit();
    screen.onData((data) => this.receive(data));
    screen.attachCustomKeyEventHandler((event) => !this.isForBrowser(event));
  }

  get columns(): number {
    return this.screen.cols;
  }

  /** Tab leaves the terminal where there is nothing to complete, so that the keyboard is never trapped. */
  private isForBrowser({ key, shiftKey, ctrlKey }: KeyboardEvent): boolean {
    if (key === 'Tab') return shiftKey || (!this.line?.text && !this.keys.length);
    return ctrlKey && (key === 'v' || (key === 'c' && this.screen.hasSelection()));
  }

  private receive(data: string): void {
    if (data === CONTROL_C && (!this.line || this.answer)) {
      this.keys = [];
      if (this.line) this.line.leave('^C');
      else this.write('^C\n');
      this.stopReading();
      return this.owner.interrupt();
    }
    this.keys.push(...(data.match(KEY) ?? []).map((key) => (key === '\t' && data !== key ? PASTED_TAB : key)));
    this.pump();
  }

  private stopReading(): void {
    this.line = undefined;
    this.answer = undefined;
    this.tail = '';
  }

  /** Handles the keys that were typed, for as long as a line is being read. */
  private pump(): void {
    while (this.line && !this.isCompleting && this.keys.length) this.handleKey(this.line, this.keys.shift()!);
  }

  private handleKey(line: LineEditor, key: string): void {
    const { answer } = this;
    if (answer && (key === ENTER || (key === CONTROL_D && !line.text))) {
      line.leave();
      this.stopReading();
      answer(key === ENTER ? line.text : undefined);
    } else if (key === ENTER) this.enter(line);
    else if (key === CONTROL_C) {
      line.leave('^C');
      this.earlier = '';
      this.startLine();
    } else if (key === CONTROL_L) {
      this.clear();
      line.draw();
    } else if (key === '\t' && !answer && !this.earlier) void this.complete(line);
    else line.press(key === PASTED_TAB ? '\t' : key);
  }

  private enter(line: LineEditor): void {
    line.leave();
    const source = this.earlier + line.text;
    this.earlier = isIncomplete(source) ? `${source}\n` : '';
    if (this.earlier || !source.trim()) return this.startLine();
    this.line = undefined;
    this.remember(source);
    this.owner.run(source);
  }

  private remember(source: string): void {
    const { history } = this.owner;
    if (history.at(-1) !== source) history.push(source);
    history.splice(0, history.length - MOST_HISTORY);
  }

  private async complete(line: LineEditor): Promise<void> {
    this.isCompleting = true;
    const completion = await this.owner.complete(line.before).catch(goWithout('completion'));
    const { typed = '', choices = [] } = completion ?? {};
    this.isCompleting = false;
    if (this.line === line && choices.length) {
      const common = commonStart(choices);
      if (choices.length === 1 || common.length > typed.length)
        line.before = line.before.slice(0, line.before.length - typed.length) + common;
      else {
        line.leave();
        this.write(`${choices.map((choice) => choice.replace(/^.*\/(?=.)/, '').trim()).join('  ')}\n`);
      }
      line.draw();
    }
    this.pump();
  }

  private startLine(): void {
    this.line = new LineEditor(this.screen, this.earlier ? '> ' : this.promptText, { history: this.owner.history });
    this.line.press(this.draft.replace(/\n/g, ' '));
    this.draft = '';
  }

  /** Waits for the next command. */
  prompt(text: string): void {
    if (this.tail) this.write('\n');
    this.promptText = text;
    this.startLine();
    this.pump();
  }

  /** Stops reading until the next `prompt`, which brings back what was typed. */
  pause(): void {
    this.line?.erase();
    this.draft = this.line?.text ?? this.draft;
    this.line = undefined;
  }

  /** Shows a command as if it had been typed. */
  echo(source: string): void {
    this.write(this.promptText, true);
    this.write(`${source.trimEnd().replaceAll('\n', '\n> ')}\n`);
    this.remember(source);
  }

  /** Reads an answer, with the output's last line as its prompt. Undefined if the person presses Ctrl-D. */
  ask(isSecret = false): Promise<string | undefined> {
    return new Promise((answer) => {
      this.line = new LineEditor(this.screen, this.tail, { isPromptShown: true, isSecret });
      this.answer = answer;
      this.pump();
    });
  }

  /** Control characters appear as their pictures. With `hasOwnColor`, colours are obeyed. */
  write(given: string, hasOwnColor = false): void {
    const text = hasOwnColor ? showControlsButColor(given) : showControls(given);
    this.tail = text.includes('\n') ? text.slice(text.lastIndexOf('\n') + 1) : this.tail + text;
    this.screen.write(text);
  }

  /** A line from the playground itself. */
  note(text: string): void {
    this.write(`\x1b[90m${showControls(text)}\x1b[0m\n`, true);
  }

  clear(): void {
    this.screen.write('\x1b[H\x1b[2J\x1b[3J');
  }

  focus(): void {
    this.screen.focus();
  }

  dispose(): void {
    this.resizes.disconnect();
    this.screen.dispose();
  }
}
