/** Tab completion: programs, options, paths, and hg's commands and revisions. */
import { HOME, resolve } from './paths';
import { isFolder, namesIn } from './program';
import { PROGRAMS } from './programs';
import type { Shell } from './shell';

export interface Completion {
  /** The end of the line that a choice replaces. */
  typed: string;
  /** Ready for the line, each with a space or a slash at its end. */
  choices: string[];
}

const REVISION_OPTION = /^(-r|--rev|--change|--from|--to|--dest|--source|--base|-B|--bookmark|--branch)$/;
const REVISION_COMMAND =
  /^(up|update|checkout|co|merge|graft|backout|bisect|histedit|rebase|strip|phase|export|heads|book\w*)$/;
const MOST_CHANGESETS = 30;

async function paths({ hg, state }: Shell, word: string): Promise<string[]> {
  const start = word.slice(0, word.lastIndexOf('/') + 1);
  const folder = resolve(state.cwd, start.replace(/^~\//, `${HOME}/`));
  const rest = word.slice(start.length);
  const names = ((await namesIn(hg, folder)) ?? []).filter(
    (name) => name.startsWith(rest) && (rest || name[0] !== '.'),
  );
  return Promise.all(names.map(async (name) => start + name + ((await isFolder(hg, `${folder}/${name}`)) ? '/' : '')));
}

async function askHg({ hg, state }: Shell, ...args: string[]): Promise<string[]> {
  return (await hg.run(args, { cwd: state.cwd })).stdout.split('\n').filter(Boolean);
}

async function revisions(shell: Shell, word: string): Promise<string[]> {
  const names = '{branch}\n{bookmarks % "{bookmark}\n"}{tags % "{tag}\n"}';
  // Numbers and hashes would bury the names, so they are offered once something is typed.
  const numbers = word ? await askHg(shell, 'log', '-l', String(MOST_CHANGESETS), '-T', '{rev}\n{node|short}\n') : [];
  return [...(await askHg(shell, 'log', '-r', 'head() + tag() + bookmark()', '-T', names)), ...numbers];
}

async function hgCandidates(shell: Shell, before: string[], word: string): Promise<string[]> {
  const previous = before.at(-1) ?? '';
  const command = before.find((one, at) => one[0] !== '-' && !/^(-R|--cwd|--config)$/.test(before[at - 1] ?? ''));
  if (word[0] === '-') return askHg(shell, 'debugcomplete', '--options', command ?? '');
  if (/^(-R|--cwd)$/.test(previous)) return paths(shell, word);
  if (command === undefined || command === 'help') return askHg(shell, 'debugcomplete', word);
  if (REVISION_OPTION.test(previous) || REVISION_COMMAND.test(command)) return revisions(shell, word);
  const remotes = /^(pull|push|in|out|incoming|outgoing)$/.test(command) ? await askHg(shell, 'paths', '-q') : [];
  return [...remotes, ...(await paths(shell, word))];
}

async function candidates(shell: Shell, [program, ...before]: string[], word: string): Promise<string[]> {
  if (program === undefined) return [...PROGRAMS.keys()];
  if (program === 'hg') return hgCandidates(shell, before, word);
  if (word[0] !== '-') return paths(shell, word);
  const letters = PROGRAMS.get(program)?.options?.match(/\w/g) ?? [];
  return letters.map((letter) => `-${letter}`);
}

/** A word, whose quotes may still be open, or an operator. Unlike the parser, this takes an unfinished line. */
const TOKEN = /(?:\\.|'[^']*'?|"[^"]*"?|[^\s;&|<>(])+|[;&|<>(\n]/gs;

const escapeForShell = (text: string) => text.replace(/[\s'"\\$`;&|<>()*?[#]/g, '\\$&');

export async function complete(shell: Shell, line: string): Promise<Completion> {
  const tokens: string[] = line.match(TOKEN) ?? [];
  const last = tokens.at(-1) ?? '';
  const typed = line.endsWith(last) && !/^[;&|<>(\n]$/.test(last) ? (tokens.pop() ?? '') : '';
  const unquote = (token: string) => token.replace(/\\(.)|['"]/gs, '$1');
  const words = tokens.slice(tokens.findLastIndex((token) => /^[;&|(\n]$/.test(token)) + 1).map(unquote);
  const word = unquote(typed);
  const found = /^[<>]$/.test(words.at(-1) ?? '') ? await paths(shell, word) : await candidates(shell, words, word);
  const choices = [...new Set(found)].filter((choice) => choice.startsWith(word)).sort();
  return { typed, choices: choices.map(escapeForShell).map((choice) => choice.replace(/[^/]$/, '$& ')) };
}
