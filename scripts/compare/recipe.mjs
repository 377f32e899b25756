// Steps as a bash script, one to a line, and back. Strings hold bytes.
//
// A step has a `kind` and a `cwd` below the top folder. A command (`hg`, or `judge` for real hg on either side) has
// `args`, and may have `env` and `stdin`. An edit has a `path`, and may have `data` or a `source`. `$URL` is
// where `hg serve` offers the repositories of the top folder.
import { posix } from 'node:path';

const octal = (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`;
const NAMED_ESCAPES = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\' };
const escaped = (text) => text.replace(/[^ -~]|['\\]/g, (character) => NAMED_ESCAPES[character] ?? octal(character));
const unescaped = (text) =>
  text.replace(/\\([0-7]{1,3}|.)/g, (_, code) => {
    if (/^\d/.test(code)) return String.fromCharCode(Number.parseInt(code, 8));
    return { n: '\n', r: '\r', t: '\t' }[code] ?? code;
  });

function quoted(word) {
  if (word.startsWith('$URL/')) return `$URL${quoted(word.slice('$URL'.length))}`;
  if (/^[\w./:=+@%,-]+$/.test(word)) return word;
  return /^[ -&(-~]*$/.test(word) ? `'${word}'` : `$'${escaped(word)}'`;
}

const printed = (data) => `printf ${data.startsWith('-') ? '-- ' : ''}'${escaped(data).replaceAll('%', '%%')}'`;

/** The commands for edits without data. A source comes before the path. */
const EDIT_COMMANDS = {
  remove: 'rm -rf',
  mkdir: 'mkdir -p',
  move: 'mv -T',
  link: 'ln -sT',
  executable: 'chmod 755',
  plain: 'chmod 644',
};
const REDIRECTIONS = { write: '>', append: '>>' };
const PROGRAMS = { hg: 'hg', judge: '$REAL_HG' };
const keyOf = (table, value) => Object.keys(table).find((key) => table[key] === value);

export function formatStep({ kind, args, env = {}, stdin, path, source, data }) {
  if (kind in REDIRECTIONS) return `${printed(data)} ${REDIRECTIONS[kind]} ${quoted(path)}`;
  if (!args) {
    const paths = source === undefined ? [path] : [source, path];
    return [
      EDIT_COMMANDS[kind],
      ...(paths.some((one) => one.startsWith('-')) ? ['--'] : []),
      ...paths.map(quoted),
    ].join(' ');
  }
  const variables = Object.entries(env).map(([name, value]) => `${name}=${quoted(value)}`);
  return [...(stdin ? [printed(stdin), '|'] : []), ...variables, PROGRAMS[kind], ...args.map(quoted)].join(' ');
}

export function formatRecipe(steps) {
  const lines = steps.flatMap((step, index) => {
    const way = posix.relative(`/${steps[index - 1]?.cwd ?? ''}`, `/${step.cwd}`);
    return [...(way ? [`cd ${quoted(way.replace(/^-/, './-'))}`] : []), formatStep(step)];
  });
  return `${lines.join('\n')}\n`;
}

function wordsOf(line) {
  const unquote = (word) => word.replace(/\$'([^']*)'|'([^']*)'/g, (_, special, plain) => plain ?? unescaped(special));
  return Array.from(line.matchAll(/(?:\$?'[^']*'|[^\s'])+/g), ([word]) => unquote(word));
}

function parseCommand(words, stdin) {
  const programAt = words.findIndex((word) => !/^\w+=/.test(word));
  const kind = keyOf(PROGRAMS, words[programAt]);
  const variables = words.slice(0, programAt).map((word) => /^(\w+)=(.*)$/s.exec(word).slice(1));
  return kind && { kind, args: words.slice(programAt + 1), env: Object.fromEntries(variables), stdin };
}

function parsePrinting(words) {
  const [format, operator, ...rest] = words.slice(words[1] === '--' ? 2 : 1);
  const data = unescaped(format.replaceAll('%%', '%'));
  if (operator === '|') return parseCommand(rest, data);
  const kind = keyOf(REDIRECTIONS, operator);
  return kind && { kind, path: rest[0], data };
}

function parseStep(words) {
  if (words[0] === 'printf') return parsePrinting(words);
  const kind = keyOf(EDIT_COMMANDS, `${words[0]} ${words[1]}`);
  if (!kind) return parseCommand(words);
  const paths = words.slice(words[2] === '--' ? 3 : 2);
  return { kind, path: paths.at(-1), source: paths.at(-2) };
}

export function parseRecipe(text) {
  const steps = [];
  let cwd = '';
  for (const line of text.split('\n').filter((one) => /^[^#\s]/.test(one))) {
    const words = wordsOf(line);
    if (words[0] === 'cd') {
      cwd = posix.join('/', cwd, words[1]).slice(1);
      continue;
    }
    const step = parseStep(words);
    if (!step) throw new Error(`not a step of a recipe: ${line}`);
    steps.push({ ...step, cwd });
  }
  return steps;
}

/** A file of recipes, each after a line `## what it shows`. */
export function parseRecipes(text) {
  const parts = text.split(/^## /m).map((part, index) => (index ? `# ${part}` : `#\n${part}`));
  const recipes = parts.map((part) => ({ title: part.slice(2, part.indexOf('\n')), steps: parseRecipe(part) }));
  return recipes.filter(({ steps }) => steps.length);
}
