/** A map file has hgrc's syntax. A value in quotes is a template; any other names a file that holds one. */
import { decodeUserFile } from '../../foundation/base/encoding';
import { HgError, ParseError } from '../../foundation/base/errors';
import { basename, dirname, resolvePath } from '../../foundation/base/paths';
import type { ByteString } from '../../foundation/base/types';
import { Config } from '../../foundation/config/config';
import { parseHgrc } from '../../foundation/config/hgrc';
import type { Vfs } from '../../foundation/vfs/vfs';
import { findStyleFile, styleNotFound } from './styles';
import type { Renderer, Style } from './styles/style';

/** A template's text, a function that reads the text when it is first used, or a part of a built-in style. */
export type TemplateSource = ByteString | (() => ByteString) | Renderer;

export interface TemplateSet {
  templates: Map<ByteString, TemplateSource>;
  aliases: [ByteString, ByteString][];
}

const DEEPEST_INCLUDE = 32;

const isQuoted = (value: ByteString) => /^['"]/.test(value);

/** The settings of one map file and those that it includes. */
class MapFile {
  readonly config = new Config();
  /** The built-in styles that were included, by the `source` of their settings. */
  private readonly styles = new Map<ByteString, Style>();

  constructor(private readonly vfs: Vfs) {}

  /** As in an hgrc, including a file that does not exist is no error. */
  include(path: ByteString, depth: number, shownPath = path): void {
    if (depth > DEEPEST_INCLUDE) throw new HgError('CONFIG', `${path}: map files include each other without end`);
    if (!this.vfs.stat(path)) return this.includeStyle(path);
    const folder = dirname(path);
    const includeNext = (name: ByteString) => this.include(resolvePath(folder, name), depth + 1);
    parseHgrc(this.config, decodeUserFile(this.vfs.read(path)), shownPath, includeNext, folder, 'templates');
  }

  /** Each part becomes an empty setting, so that later lines can replace or `%unset` it like any other. */
  private includeStyle(path: ByteString): void {
    const style = findStyleFile(basename(path));
    if (!style) return;
    this.styles.set(path, style);
    for (const name of Object.keys(style)) this.config.set('templates', name, '', path);
  }

  *templates(): Generator<[ByteString, TemplateSource]> {
    for (const [name, { value, source, base }] of this.config.section('templates'))
      yield [name, this.styles.get(source)?.[name] ?? this.parseValue(value, source, base ?? '/')];
  }

  private parseValue(value: ByteString, location: ByteString, folder: ByteString): TemplateSource {
    if (!value) throw new ParseError('missing value', undefined, undefined, location);
    if (!isQuoted(value)) return () => this.readTemplate(resolvePath(folder, value));
    if (value.at(-1) !== value[0]) throw new ParseError('unmatched quotes', undefined, undefined, location);
    return value.slice(1, -1);
  }

  private readTemplate(path: ByteString): ByteString {
    if (!this.vfs.stat(path)) throw new HgError('ABORT', `template file ${path}: No such file or directory`);
    return decodeUserFile(this.vfs.read(path));
  }
}

function readBase(vfs: Vfs, path: ByteString, depth: number): TemplateSet {
  if (!vfs.stat(path) && !findStyleFile(basename(path))) throw styleNotFound(path);
  return readMapFile(vfs, path, depth);
}

/** `__base__` names a map file or style that supplies whatever this file does not define. */
export function readMapFile(vfs: Vfs, path: ByteString, depth = 0, shownPath = path): TemplateSet {
  const file = new MapFile(vfs);
  file.include(path, depth, shownPath);
  const baseName = file.config.get('templates', '__base__');
  const base: TemplateSet =
    baseName && !isQuoted(baseName)
      ? readBase(vfs, resolvePath(dirname(path), baseName), depth + 1)
      : { templates: new Map(), aliases: [] };
  return {
    templates: new Map([...base.templates, ...file.templates()]),
    aliases: [...base.aliases, ...file.config.items('templatealias')],
  };
}
