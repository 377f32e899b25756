/** Turns words into arguments: `~`, variables, command output, splitting and globs. */
import { HOME, resolve } from './paths';
import type { Word } from './syntax';

export interface Scope {
  cwd: string;
  variable(name: string): string;
  outputOf(source: string): Promise<string>;
  /** Undefined for what is no folder. */
  namesIn(folder: string): Promise<string[] | undefined>;
}

/** In a field, a backslash marks a character that is no wildcard. */
const protect = (text: string) => text.replace(/[\\*?[\]]/g, '\\$&');
const unprotect = (field: string) => field.replace(/\\(.)/gs, '$1');
const hasWildcard = (field: string) => /[*?]|\[.+\]/.test(field.replace(/\\./gs, ''));

async function fieldsOf(word: Word, scope: Scope, splits: boolean): Promise<string[]> {
  const fields: (string | undefined)[] = [undefined];
  const append = (text: string) => fields.push((fields.pop() ?? '') + text);
  for (const [index, { kind, text, isQuoted }] of word.entries()) {
    const value = kind === 'text' ? text : kind === 'variable' ? scope.variable(text) : await scope.outputOf(text);
    if (isQuoted) append(protect(value));
    else if (kind === 'text') append(index ? value : value.replace(/^~(?=\/|$)/, HOME));
    else {
      (splits ? value.split(/[ \t\n]+/) : [value]).forEach((piece, at) => {
        if (at) fields.push(undefined);
        if (piece) append(piece.replaceAll('\\', '\\\\'));
      });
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
      return sign === '*' ? '.*' : sign === '?' ? '.' : literal(escaped ?? sign);
    },
  );
  const expression = new RegExp(`^${source}$`, 's');
  return (name) => expression.test(name) && (name[0] !== '.' || pattern[0] === '.');
}

async function glob(field: string, scope: Scope): Promise<string[]> {
  let found = [''];
  let isCertain = true;
  for (const [index, part] of field.split('/').entries()) {
    const next: string[] = [];
    isCertain &&= !hasWildcard(part);
    for (const start of found.map((path) => (index ? `${path}/` : path))) {
      const names = isCertain ? [] : await scope.namesIn(resolve(scope.cwd, start));
      const matching = isCertain || /^\.{0,2}$/.test(part) ? names && [unprotect(part)] : names?.filter(nameTest(part));
      next.push(...(matching ?? []).map((name) => start + name));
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
