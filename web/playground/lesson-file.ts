/** Reads a lesson's YAML. `docs/lessons.md` has the format. */
import { isMap, isScalar, isSeq, LineCounter, type Node, parseDocument } from 'yaml';
import { HgError } from '../../src/index';
import { HOME, resolve } from './shell/paths';
import { parseScript, ShellError } from './shell/syntax';

const VERSION = 1;
const STATUSES = ['modified', 'added', 'removed', 'deleted', 'unknown', 'ignored', 'clean'];
const LESSON_KEYS = ['version', 'title', 'story', 'folder', 'setup', 'goals', 'hints', 'solution'];
const GOAL_KEYS = ['say', 'in', 'revs', 'count', 'file', 'rev', 'contains', 'lacks', 'status', 'clean'];

export interface Goal {
  say: string;
  root: string;
  revs?: string;
  count?: number;
  file?: string;
  rev?: string;
  contains: string[];
  lacks: string[];
  status?: string;
  clean: boolean;
  line: number;
}

export interface Script {
  source: string;
  /** The line of the lesson's file on which the script starts. */
  line: number;
}

export interface Lesson {
  /** The name of the lesson's file, for error messages. */
  name: string;
  title: string;
  story: string;
  folder: string;
  setup: Script;
  goals: Goal[];
  hints: string[];
  solution: Script;
}

export const mistake = (name: string, line: number, message: string) =>
  new HgError('PARSE', `${name}, line ${line}: ${message}`, 'correct the lesson file');

export function scriptMistake(name: string, script: Script, error: unknown): unknown {
  return error instanceof ShellError ? mistake(name, script.line + error.line, error.message) : error;
}

/** As in YAML's specification: by the byte order mark, or else by the zero bytes of an ASCII first character. */
function detectEncoding(bytes: Uint8Array): 'utf-32' | 'utf-16le' | 'utf-16be' | 'utf-8' {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  if (/^(\xff\xfe\0\0|\0\0)/.test(start)) return 'utf-32';
  if (/^(\xff\xfe|[^\0]\0)/.test(start)) return 'utf-16le';
  return /^(\xfe\xff|\0)/.test(start) ? 'utf-16be' : 'utf-8';
}

function decodeFile(bytes: Uint8Array, name: string): string {
  const encoding = detectEncoding(bytes);
  if (encoding === 'utf-32') throw mistake(name, 1, 'the file is UTF-32; save it as UTF-8');
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
  const bad = text.indexOf('\ufffd');
  if (bad >= 0)
    throw mistake(name, text.slice(0, bad).split('\n').length, 'a character is not UTF-8; save the file as UTF-8');
  return text;
}

/** One YAML mapping of the file. Its methods throw for a value of the wrong kind, with the value's line. */
class Fields {
  private readonly values = new Map<string, Node>();

  constructor(
    private readonly file: { name: string; lines: LineCounter },
    private readonly node: Node | null,
    known: string[],
  ) {
    if (!isMap(node)) this.fail(node, `expected fields such as "${known[0]}: …"`);
    for (const { key, value } of node.items) {
      if (!known.includes(String(key)))
        this.fail(key as Node, `unknown field "${String(key)}"; use ${known.join(', ')}`);
      this.values.set(String(key), value as Node);
    }
  }

  lineOf(node = this.node): number {
    return this.file.lines.linePos(node?.range?.[0] ?? 0).line;
  }

  fail(at: Node | string | null, message: string): never {
    throw mistake(this.file.name, this.lineOf(typeof at === 'string' ? this.values.get(at) : at), message);
  }

  has(key: string): boolean {
    return this.values.has(key);
  }

  textOf(node: Node, key: string): string {
    if (isScalar(node) && node.value) return node.value as string;
    return this.fail(node, `"${key}" needs text; put it in quotes if it has a colon or starts with a sign`);
  }

  text(key: string, pattern = /./, wanted = ''): string | undefined {
    const text = this.has(key) ? this.textOf(this.values.get(key)!, key) : undefined;
    return text === undefined || pattern.test(text)
      ? text
      : this.fail(key, `"${key}" must be ${wanted}, not "${text}"`);
  }

  required(key: string): string {
    return this.text(key) ?? this.fail(this.node, `the field "${key}" is missing`);
  }

  /** A single value counts as a list of one. */
  items(key: string): Node[] {
    const node = this.values.get(key);
    if (isSeq(node)) return node.items as Node[];
    return node ? [node] : [];
  }

  texts(key: string): string[] {
    return this.items(key).map((node) => this.textOf(node, key));
  }

  script(key: string): Script {
    const node = this.values.get(key);
    const isBlock = isScalar(node) && !!node.type?.startsWith('BLOCK');
    const script = { source: this.text(key) ?? '', line: this.lineOf(node) + Number(isBlock) };
    try {
      parseScript(script.source);
    } catch (error) {
      throw scriptMistake(this.file.name, script, error);
    }
    return script;
  }
}

function readGoal(fields: Fields, folder: string): Goal {
  const needs = { count: 'revs', rev: 'file', contains: 'file', lacks: 'file', status: 'file' };
  for (const [key, needed] of Object.entries(needs))
    if (fields.has(key) && !fields.has(needed)) fields.fail(key, `"${key}" works only with "${needed}"`);
  if (!['revs', 'file', 'clean'].some((key) => fields.has(key)))
    fields.fail('say', 'a goal needs "revs", "file" or "clean"');
  const count = fields.text('count', /^\d+$/, 'a number');
  return {
    say: fields.required('say'),
    root: resolve(HOME, fields.text('in') ?? folder),
    revs: fields.text('revs'),
    count: count === undefined ? undefined : Number(count),
    file: fields.text('file'),
    rev: fields.text('rev'),
    contains: fields.texts('contains'),
    lacks: fields.texts('lacks'),
    status: fields.text('status', new RegExp(`^(${STATUSES.join('|')})$`), `one of ${STATUSES.join(', ')}`),
    clean: !!fields.text('clean', /^true$/, 'true'),
    line: fields.lineOf(),
  };
}

export function parseLesson(bytes: Uint8Array, name: string): Lesson {
  const file = { name, lines: new LineCounter() };
  // Every value is text, so that a revision such as 1.10 stays as it was written.
  const document = parseDocument(decodeFile(bytes, name), {
    schema: 'failsafe',
    lineCounter: file.lines,
    prettyErrors: false,
  });
  const [error] = [...document.errors, ...document.warnings];
  if (error) throw mistake(name, file.lines.linePos(error.pos[0]).line, error.message);
  if (isMap(document.contents) && Number(document.get('version')) > VERSION)
    throw new HgError('UNSUPPORTED', `${name} was written for a newer hgwasm`, 'upgrade hgwasm');
  const fields = new Fields(file, document.contents, LESSON_KEYS);
  if (fields.required('version') !== String(VERSION)) fields.fail('version', `"version" must be ${VERSION}`);
  const folder = resolve(HOME, fields.text('folder') ?? 'project');
  const goals = fields.items('goals').map((node) => readGoal(new Fields(file, node, GOAL_KEYS), folder));
  if (!goals.length) fields.fail('goals', 'a lesson needs "goals"');
  fields.required('solution');
  return {
    name,
    title: fields.required('title'),
    story: fields.required('story'),
    folder,
    setup: fields.script('setup'),
    goals,
    hints: fields.texts('hints'),
    solution: fields.script('solution'),
  };
}
