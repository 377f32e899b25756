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
  let continued: ByteString | undefined;
  for (const [index, line] of splitLines(text).entries()) {
    const location = `${file}:${index + 1}`;
    if (/^[#;]/.test(line)) continue;
    const isBlank = !trim(line);
    if (continued !== undefined && !isBlank && /^[ \t]/.test(line)) {
      config.set(section, continued, `${config.get(section, continued)}\n${trim(line)}`, location, base);
      continue;
    }
    continued = undefined;
    if (isBlank) continue;
    const [, directive, argument = ''] = /^%(include|unset)[ \t]+(.*[^ \t].*)/.exec(line) ?? [];
    const [, header] = /^\[([^[]+)\]/.exec(line) ?? [];
    const [, name, value = ''] = /^([^= \t][^=]*)=(.*)/.exec(line) ?? [];
    if (directive === 'include') include(trim(argument), location);
    else if (header !== undefined) section = header;
    else if (name !== undefined) config.set(section, (continued = trimEnd(name)), trim(value), location, base);
    else if (directive) config.unset(section, argument.split(/[ \t]/)[0]!);
    else
      throw new ConfigError((line.startsWith(' ') ? 'unexpected leading whitespace: ' : '') + trimEnd(line), location);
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
      read(resolveGiven(vfs, dirname(file), expandPath(other, env)), depth + 1, location, other);
    parseHgrc(config, text, file, include, base);
  };
  read(path, 0);
}
