/** The syntax of hgrc files, which template map files share. */
import { decodeUserFile } from '../base/encoding';
import { ConfigError, FileError } from '../base/errors';
import { dirname, expandPath } from '../base/paths';
import { splitLines, trim, trimEnd } from '../base/strings';
import type { ByteString } from '../base/types';
import { resolveGiven } from '../vfs/disk';
import type { Vfs } from '../vfs/vfs';
import type { Config } from './config';

const DEEPEST_INCLUDE = 32;

export type Environment = Readonly<Record<string, ByteString | undefined>>;

type Line =
  | { kind: 'section' | 'include' | 'unset'; argument: ByteString }
  | { kind: 'setting'; name: ByteString; value: ByteString };

const COMMENT = /^[#;]/;
const INDENTED = /^[ \t]/;

/** For a line that is not blank, not a comment, and does not continue a value. */
function parseLine(line: ByteString, location: string): Line {
  const [, directive, argument = ''] = /^%(include|unset)[ \t]+(.*[^ \t].*)/.exec(line) ?? [];
  if (directive === 'include') return { kind: 'include', argument: trim(argument) };
  const header = /^\[([^[]+)\]/.exec(line)?.[1];
  if (header !== undefined) return { kind: 'section', argument: header };
  const [, name, value = ''] = /^([^= \t][^=]*)=(.*)/.exec(line) ?? [];
  if (name !== undefined) return { kind: 'setting', name: trimEnd(name), value: trim(value) };
  if (directive) return { kind: 'unset', argument: argument.split(/[ \t]/)[0]! };
  throw new ConfigError((line.startsWith(' ') ? 'unexpected leading whitespace: ' : '') + trimEnd(line), location);
}

/** `include` is called for each `%include` line. */
export function parseHgrc(
  config: Config,
  text: ByteString,
  file: ByteString,
  include: (path: ByteString, location: string) => void,
  base?: ByteString,
  firstSection = '',
): void {
  let section = firstSection;
  /** The setting that an indented line would continue. */
  let open: ByteString | undefined;
  for (const [index, line] of splitLines(text).entries()) {
    const location = `${file}:${index + 1}`;
    if (COMMENT.test(line)) continue;
    if (!trim(line)) open = undefined;
    else if (open !== undefined && INDENTED.test(line))
      config.set(section, open, `${config.get(section, open)}\n${trim(line)}`, location, base);
    else {
      const parsed = parseLine(line, location);
      open = parsed.kind === 'setting' ? parsed.name : undefined;
      if (parsed.kind === 'setting') config.set(section, parsed.name, parsed.value, location, base);
      else if (parsed.kind === 'section') {
        section = parsed.argument;
        config.addSection(section);
      } else if (parsed.kind === 'include') include(parsed.argument, location);
      else config.unset(section, parsed.argument);
    }
  }
}

/** Reads a file and what it includes. A file that does not exist adds nothing. */
export function readHgrc(config: Config, vfs: Vfs, env: Environment, path: ByteString, base?: ByteString): void {
  const read = (file: ByteString, depth: number, from?: string, name = file) => {
    if (depth > DEEPEST_INCLUDE) throw new ConfigError(`cannot include ${file} (the includes form a cycle)`, from);
    let text: ByteString;
    try {
      text = vfs.stat(file) ? decodeUserFile(vfs.read(file)) : '';
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      if (error.code === 'ENOENT') return;
      if (!from) throw error;
      throw new ConfigError(`cannot include ${name} (${error.reason})`, from);
    }
    const include = (other: ByteString, location: string) =>
      read(resolveGiven(vfs, dirname(file), expandPath(other, env)), depth + 1, location, expandPath(other, env));
    parseHgrc(config, text, file, include, base);
  };
  read(path, 0);
}
