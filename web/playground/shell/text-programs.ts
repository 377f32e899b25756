/** The shell's programs that print and filter text. */
import { type Call, isFolder, type Program, toText } from './program';

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', e: '\x1b', a: '\x07', '\\': '\\' };

function unescape(text: string): string {
  return text.replace(
    /\\(?:([0-7]{1,3})|x([\da-f]{1,2})|(.))/gi,
    (whole, octal?: string, hex?: string, letter?: string) =>
      letter ? (ESCAPES[letter] ?? whole) : String.fromCharCode(octal ? parseInt(octal, 8) : parseInt(hex!, 16)),
  );
}

const linesOf = (bytes: Uint8Array) => toText(bytes).match(/[^\n]*\n|[^\n]+/g) ?? [];

/** Each named file, or else the input. */
async function readEach(
  { hg, input, forEach }: Call,
  names: string[],
  use: (bytes: Uint8Array, name: string) => void,
): Promise<number> {
  if (!names.length && !input) throw new Error('name a file, or give it input with | or <<');
  return forEach(names.length ? names : ['-'], async (path, name) =>
    use(name === '-' && input ? input : await hg.fs.readFile(path), name),
  );
}

/**
 * A user may type `\e` for colour. A raw escape character in an argument came from a file or a name, and is not obeyed.
 */
const hasNoEscape = (args: string[]) => !args.some((arg) => arg.includes('\x1b'));

/** A value as `%s`, `%b`, `%d` or `%i` prints it. */
function convert(value: string, letter: string): string {
  if (letter === 's') return value;
  if (letter === 'b') return unescape(value);
  if (!/^[-+]?\d*$/.test(value)) throw new Error(`${value} is not a number`);
  return String(Number(value));
}

function printf({ args, out }: Call): void {
  const [format, ...values] = args;
  const fill = (whole: string, flag?: string, width?: string, letter?: string) => {
    if (letter === undefined) return unescape(whole);
    if (letter === '%') return letter;
    if (!/[sdib]/.test(letter)) throw new Error(`only %s, %d and %b work here, not ${whole}`);
    const text = convert(values.shift() ?? '', letter);
    return flag === '-' ? text.padEnd(Number(width)) : text.padStart(Number(width), flag || ' ');
  };
  // The format repeats for as long as values remain and it uses some.
  let countBefore;
  do {
    countBefore = values.length;
    out(format!.replace(/%([-0]?)(\d*)(.?)|[^%]+/gs, fill), hasNoEscape(args));
  } while (values.length && values.length < countBefore);
}

function excerpt(choose: (lines: string[], count: string) => string[]): Program {
  return {
    usage: '[-n COUNT] [FILE]...',
    options: 'n:',
    run(call) {
      const { args, options, out } = call;
      const count = options.n ?? '10';
      if (!/^[-+]?\d+$/.test(count)) throw new Error(`${count} is not a count of lines`);
      return readEach(call, args, (bytes, name) => {
        if (args.length > 1) out(`${name === args[0] ? '' : '\n'}==> ${name} <==\n`);
        out(choose(linesOf(bytes), count).join(''));
      });
    },
  };
}

/**
 * In a basic regular expression, `+?(){}|` are special only after a backslash. In JavaScript it is the other way round.
 */
function fromBasicExpression(pattern: string): string {
  return pattern.replace(/\[\]?[^\]]*\]|\\.|[+?(){}|]/g, (sign) => {
    if (/^\\[+?(){}|]/.test(sign)) return sign[1]!;
    return sign.length === 1 ? `\\${sign}` : sign;
  });
}

function expressionSource(pattern: string, { E, F }: Call['options']): string {
  if (F) return pattern.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  return E ? pattern : fromBasicExpression(pattern);
}

function grepExpression(pattern: string, options: Call['options']): RegExp {
  const { w, i } = options;
  const source = expressionSource(pattern, options);
  return new RegExp(w ? `(?<!\\w)(?:${source})(?!\\w)` : source, i ? 'i' : '');
}

async function grep(call: Call): Promise<number> {
  const { hg, options, out, pathOf } = call;
  const [pattern, ...given] = call.args;
  const expression = grepExpression(pattern!, options);
  const below = async (name: string) =>
    options.r && (await isFolder(hg, pathOf(name || '.')))
      ? (await hg.fs.walk(pathOf(name)))
          .filter(({ type }) => type === 'file')
          .map(({ path }) => name.replace(/(?<=[^/])$/, '/') + path)
      : [name];
  const names = (await Promise.all((options.r && !given.length ? [''] : given).map(below))).flat();
  let isFound = false;
  const failure = await readEach(call, names, (bytes, name) => {
    const prefix = names.length > 1 || options.r ? `${name}:` : '';
    const lines = linesOf(bytes).map((line, at) => ({ text: line.replace(/\n$/, ''), number: at + 1 }));
    const matches = lines.filter(({ text }) => expression.test(text) === !options.v);
    isFound ||= matches.length > 0;
    if (options.q) return;
    if (options.l) out(matches.length ? `${name}\n` : '');
    else if (options.c) out(`${prefix}${matches.length}\n`);
    else if (bytes.includes(0)) out(matches.length ? `grep: ${name}: binary file matches\n` : '');
    else out(matches.map(({ text, number }) => `${prefix}${options.n ? `${number}:` : ''}${text}\n`).join(''));
  });
  return failure ? 2 : Number(!isFound);
}

async function wc(call: Call): Promise<number> {
  const { args, options, out } = call;
  const isShown = (letter: string) => options[letter] ?? !Object.keys(options).length;
  const rows: { counts: number[]; name: string }[] = [];
  const exitCode = await readEach(call, args, (bytes, name) => {
    const text = toText(bytes);
    const all = { l: text.split('\n').length - 1, w: text.match(/\S+/g)?.length ?? 0, c: bytes.length };
    rows.push({ counts: Object.entries(all).flatMap(([letter, count]) => (isShown(letter) ? [count] : [])), name });
  });
  if (rows.length > 1)
    rows.push({
      counts: rows[0]!.counts.map((_, at) => rows.reduce((sum, { counts }) => sum + counts[at]!, 0)),
      name: 'total',
    });
  const width = Math.max(...rows.flatMap(({ counts }) => counts.map((count) => String(count).length)));
  for (const { counts, name } of rows)
    out(`${counts.map((count) => String(count).padStart(width)).join(' ')}${args.length ? ` ${name}` : ''}\n`);
  return exitCode;
}

export const TEXT_PROGRAMS: Record<string, Program> = {
  cat: { usage: '[FILE]...', options: '', run: (call) => readEach(call, call.args, (bytes) => call.out(bytes)) },
  echo: {
    usage: '[-ne] [WORD]...',
    run({ args, out }) {
      let letters = '';
      while (/^-[ne]+$/.test(args[0] ?? '')) letters += args.shift();
      const text = letters.includes('e') ? unescape(args.join(' ')) : args.join(' ');
      out(letters.includes('n') ? text : `${text}\n`, hasNoEscape(args));
    },
  },
  printf: { usage: 'FORMAT [VALUE]...', leastArguments: 1, run: printf },
  head: excerpt((lines, count) => lines.slice(0, Number(count))),
  tail: excerpt((lines, count) =>
    lines.slice(Math.max(count[0] === '+' ? Number(count) - 1 : lines.length - Math.abs(Number(count)), 0)),
  ),
  grep: { usage: '[-cEFilnqrvw] PATTERN [FILE]...', options: 'cEFilnqrvw', leastArguments: 1, run: grep },
  wc: { usage: '[-lwc] [FILE]...', options: 'lwc', run: wc },
};
