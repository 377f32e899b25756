/** A map file has hgrc's syntax. A value in quotes is a template; any other names a file that holds one. */
import { decodeUserFile } from '../../foundation/base/encoding';
import { HgError, ParseError } from '../../foundation/base/errors';
import { basename, dirname, resolvePath } from '../../foundation/base/paths';
import type { ByteString } from '../../foundation/base/types';
import { Config } from '../../foundation/config/config';
import { parseHgrc } from '../../foundation/config/hgrc';
import type { Vfs } from '../../foundation/vfs/vfs';
import { STYLES } from './styles';

export interface TemplateSet {
  /** A function reads a template from its file, when it is first used. */
  templates: Map<ByteString, ByteString | (() => ByteString)>;
  aliases: [ByteString, ByteString][];
}

const DEEPEST_INCLUDE = 32;

const builtInStyle = (path: ByteString) => STYLES.get(basename(path).replace(/^map-cmdline\./, ''));

export function readMapFile(vfs: Vfs, path: ByteString, depth = 0): TemplateSet {
  const config = new Config();
  const read = (file: ByteString, level: number) => {
    if (level > DEEPEST_INCLUDE) throw new HgError('CONFIG', `${file}: map files include each other without end`);
    if (!vfs.stat(file)) {
      for (const [name, template] of Object.entries(builtInStyle(file) ?? {}))
        config.set('templates', name, `'${template}'`, file);
      return;
    }
    const text = decodeUserFile(vfs.read(file));
    parseHgrc(
      config,
      text,
      file,
      (name) => read(resolvePath(dirname(file), name), level + 1),
      dirname(file),
      'templates',
    );
  };
  read(path, depth);

  const base = config.get('templates', '__base__');
  const set =
    base && !/^['"]/.test(base)
      ? readMapFile(vfs, resolvePath(dirname(path), base), depth + 1)
      : { templates: new Map(), aliases: [] };
  for (const [name, { value, source, base: folder }] of config.section('templates')) {
    if (!value) throw new ParseError('missing value', undefined, undefined, source);
    const isQuoted = /^['"]/.test(value);
    if (isQuoted && value.at(-1) !== value[0]) throw new ParseError('unmatched quotes', undefined, undefined, source);
    const file = resolvePath(folder ?? '/', value);
    const readFile = () => {
      if (!vfs.stat(file)) throw new HgError('ABORT', `template file ${file}: No such file or directory`);
      return decodeUserFile(vfs.read(file));
    };
    set.templates.set(name, isQuoted ? value.slice(1, -1) : readFile);
  }
  return { templates: set.templates, aliases: [...set.aliases, ...config.items('templatealias')] };
}
