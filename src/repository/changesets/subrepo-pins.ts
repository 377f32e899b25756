/** `.hgsub` has a line of `path = [kind]source` for each subrepository, and may remap sources under `[subpaths]`. */
import { byKey } from '../../foundation/base/collections';
import { decodeUserFile } from '../../foundation/base/encoding';
import { attempt, HgError } from '../../foundation/base/errors';
import { compileRegExp } from '../../foundation/base/regexp';
import { trim } from '../../foundation/base/strings';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import { Config } from '../../foundation/config/config';
import { parseHgrc } from '../../foundation/config/hgrc';
import type { Ui } from '../../foundation/ui/ui';
import { fromCurrentFolder } from '../workdir/path-display';
import type { Context } from './context';
import { firstBrokenState, subrepoStates } from './subrepo-state';

/** What a changeset says of one subrepository. The revision is empty before its first commit there. */
export interface Pin {
  source: ByteString;
  revision: ByteString;
  kind: string;
}

const DEEPEST_INCLUDE = 32;

/** A command reads the file many times, and says only once that it is missing. */
const warned = new WeakSet<Ui>();

function readDeclarations(context: Context): Config {
  const { repo } = context;
  const declared = new Config();
  const notFound = (path: RepoPath) => `subrepo spec file '${fromCurrentFolder(repo)(path)}' not found`;
  const read = (path: RepoPath, depth: number) => {
    if (!context.has(path) || depth > DEEPEST_INCLUDE) throw new HgError('ABORT', notFound(path));
    const data = attempt(() => context.file(path).data(), 'ENOENT');
    if (data) parseHgrc(declared, decodeUserFile(data), path, (other) => read(other, depth + 1));
    else if (!warned.has(repo.ui)) {
      warned.add(repo.ui);
      repo.ui.warn(`warning: ${notFound(path)}\n`);
    }
  };
  read('.hgsub', 0);
  return declared;
}

/** Applies one rule of `[subpaths]`, where `\1` in the replacement stands for a group of the pattern. */
function remap(source: ByteString, [pattern, replacement]: [ByteString, ByteString]): ByteString {
  const fail = (reason: string) => new HgError('ABORT', `bad subrepository pattern ${pattern}: ${reason}`);
  const match = compileRegExp(pattern, '', fail).search(source);
  if (!match) return source;
  const filled = replacement.replace(/\\(\d+)/g, (_, group: string) => match.groups[Number(group)] ?? '');
  return source.slice(0, match.start) + filled + source.slice(match.end);
}

/** In the order of their paths. */
export function pinsOf(context: Context): Map<RepoPath, Pin> {
  if (!context.has('.hgsub')) return new Map();
  const declared = readDeclarations(context);
  const brokenLine = firstBrokenState(context);
  if (brokenLine) {
    const file = fromCurrentFolder(context.repo)('.hgsubstate');
    throw new HgError('ABORT', `invalid subrepository revision specifier in '${file}' line ${brokenLine}`);
  }
  const revisions = subrepoStates(context);
  const remaps = [...new Map([...declared.items('subpaths'), ...context.repo.ui.config.items('subpaths')])];
  const pin = ([path, text]: [RepoPath, ByteString]): [RepoPath, Pin] => {
    if (/^\[[^\]]*$/.test(text)) throw new HgError('ABORT', 'missing ] in subrepository source');
    const [, kind = 'hg', source = ''] = /^(?:\[(.*?)\])?(.*)/s.exec(text)!;
    return [path, { kind, source: remaps.reduce(remap, trim(source)), revision: revisions.get(path) ?? '' }];
  };
  return new Map(declared.items('').sort(byKey).map(pin));
}
