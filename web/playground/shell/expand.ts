/** Turns words into arguments: `~`, variables, command output, splitting and globs. */
import { HOME, resolve } from './paths';
import type { Part, Word } from './syntax';

export interface Scope {
  cwd: string;
  variable(name: string): string;
  outputOf(source: string): Promise<string>;
  /** Undefined if the path is not a folder. */
  namesIn(folder: string): Promise<string[] | undefined>;
}

/** A field is an argument before globbing. In it, a backslash protects a quoted character from acting as a wildcard. */
const protect = (text: string) => text.replace(/[\\*?[\]]/g, '\\$&');
const unprotect = (field: string) => field.replace(/\\(.)/gs, '$1');
const hasWildcard = (field: string) => /[*?]|\[.+\]/.test(field.replace(/\\./gs, ''));

async function valueOf({ kind, text }: Part, scope: Scope): Promise<string> {
  if (kind === 'text') return text;
  return kind === 'variable' ? scope.variable(text) : scope.outputOf(text);
}

async function fieldsOf(word: Word, scope: Scope, splits: boolean): Promise<string[]> {
  // A field stays undefined until something is added: an empty `$NAME` gives no argument, but `""` gives one.
  const fields: (string | undefined)[] = [undefined];
  const append = (text: string) => fields.push((fields.pop() ?? '') + text);
  for (const [index, part] of word.entries()) {
    const { kind, isQuoted } = part;
    const value = await valueOf(part, scope);
    if (isQuoted) append(protect(value));
    else if (kind === 'text') append(index ? value : value.replace(/^~(?=\/|$)/, HOME));
    else {
      const pieces = splits ? value.split(/[ \t\n]+/) : [value];
      for (const [at, piece] of pieces.entries()) {
        if (at) fields.push(undefined);
        if (piece) append(piece.replaceAll('\\', '\\\\'));
      }
    }
  }
  return fields.filter((field) => field !== undefined);
}

function nameTest(pattern: string): (name: string) => boolean {
  const literal = (text: string) => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  const source = pattern.replace(
    /\\(.)|\[([!^]?)([^\]]+)\]|./gsu,
    (sign, escaped?: string, negation?: string, set?: string) => {
      if (set) return `[${negation ? '^' : ''}${set}]`;
      if (sign === '*') return '.*';
      return sign === '?' ? '.' : literal(escaped ?? sign);
    },
  );
  const expression = new RegExp(`^${source}$`, 's');
  return (name) => expression.test(name) && (name[0] !== '.' || pattern[0] === '.');
}

/** The names in a folder that one part of a pattern matches. */
async function matchPart(part: string, folder: string, scope: Scope): Promise<string[]> {
  const names = await scope.namesIn(resolve(scope.cwd, folder));
  if (!names) return [];
  // No listing has `.`, `..` or the empty name after a final slash.
  return /^\.{0,2}$/.test(part) ? [part] : names.filter(nameTest(part));
}

async function glob(field: string, scope: Scope): Promise<string[]> {
  let found = [''];
  // The parts before the first wildcard need no look-up: if they are wrong, listing their folder fails.
  let isLiteral = true;
  for (const [index, part] of field.split('/').entries()) {
    const next: string[] = [];
    if (hasWildcard(part)) isLiteral = false;
    for (const start of found.map((path) => (index ? `${path}/` : path))) {
      const names = isLiteral ? [unprotect(part)] : await matchPart(part, start, scope);
      next.push(...names.map((name) => start + name));
    }
    found = next;
  }
  return found;
}

/** As in other shells, a pattern such as `[z-a]` stays as it was typed. */
function matchNothingIfMalformed(error: unknown): string[] {
  if (error instanceof SyntaxError) return [];
  throw error;
}

export async function expandWords(words: Word[], scope: Scope): Promise<string[]> {
  const args: string[] = [];
  for (const word of words) {
    for (const field of await fieldsOf(word, scope, true)) {
      const matches = hasWildcard(field) ? await glob(field, scope).catch(matchNothingIfMalformed) : [];
      args.push(...(matches.length ? matches : [unprotect(field)]));
    }
  }
  return args;
}

/** Without splitting or globs. */
export async function expandText(word: Word, scope: Scope): Promise<string> {
  return unprotect((await fieldsOf(word, scope, false)).join(''));
}
