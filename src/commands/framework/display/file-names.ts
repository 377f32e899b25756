/** Output files whose names are made from a pattern such as `%n-%h.patch`. */
import { toBytes } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { basename, dirname, parentFolders } from '../../../foundation/base/paths';
import { firstLine, quote, trim } from '../../../foundation/base/strings';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import { loadTemplates } from '../../../languages/template/formatter';
import type { Host } from '../../../foundation/ui/host';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { Folder } from '../../../foundation/vfs/folder';

export interface NameDetails {
  /** The position in a series, from 1, and its length. */
  number?: number;
  total?: number;
  revWidth?: number;
  path?: RepoPath;
}

export async function expandFileName(
  context: Context,
  pattern: ByteString,
  { number, total, revWidth = 0, path }: NameDetails = {},
): Promise<ByteString> {
  const { repo, rev, node } = context;
  const fields: Record<string, ByteString | number | undefined> = {
    '%': '%',
    H: node,
    h: node.slice(0, 12),
    R: rev,
    r: String(rev).padStart(revWidth, '0'),
    m: firstLine(trim(context.description)).replace(/\W/g, '_'),
    b: basename(repo.root.path),
    N: total,
    n: number && String(number).padStart(String(total).length, '0'),
    ...(path !== undefined && { s: basename(path), d: dirname(path) || '.', p: path }),
  };
  const expand = (text: ByteString) =>
    text.replace(/%([^]?)/g, (_, code: string) => {
      if (!code) throw new HgError('ABORT', 'incomplete format spec in output filename');
      if (fields[code] === undefined) throw new HgError('ABORT', `invalid format spec '%${code}' in output filename`);
      return String(fields[code]);
    });
  if (!pattern.includes('{')) return expand(pattern);
  const { literalTemplate } = await loadTemplates(repo.ui);
  const render = (template: ByteString) =>
    literalTemplate(repo.ui, repo, template).templater.show('', {
      context,
      fields: { total, seqno: number, revwidth: revWidth, pathname: path },
    });
  const parts = pattern.split(/(\{(?:[^{}]|\{[^{}]*\})*\})/);
  // A brace that is never closed is a mistake, which the template parser explains.
  if (parts.some((part, index) => index % 2 === 0 && part.includes('{'))) render(pattern);
  return parts.map((part, index) => (index % 2 ? render(part) : expand(part))).join('');
}

/** The pattern's fixed start is the user's choice of folder. The part that comes from the repository must stay inside it. */
function requireInFolder({ vfs, cwd }: Host, pattern: ByteString, name: ByteString): void {
  const [, chosen = '', rest] = /^([^%{]*[/\\])?(.*[%{].*)?/s.exec(pattern)!;
  if (rest === undefined) return;
  const folder = new Folder(vfs, resolveGiven(vfs, cwd, chosen));
  const added = name.slice(chosen.length);
  const climbs = (path: ByteString) => /^[/\\]|(^|[/\\])\.\.([/\\]|$)/.test(path);
  if (climbs(added) && !climbs(rest)) throw new HgError('ABORT', `path contains illegal component: ${added}`);
  const link = [added, ...parentFolders(added)].findLast((path) => folder.stat(path)?.kind === 'symlink');
  if (link !== undefined) throw new HgError('ABORT', `path ${quote(added)} traverses symbolic link ${quote(link)}`);
}

export async function outputFileName(context: Context, pattern: ByteString, details: NameDetails): Promise<ByteString> {
  const name = await expandFileName(context, pattern, details);
  requireInFolder(context.repo.ui.host, pattern, name);
  return name;
}

export function writeOutputFile({ repo }: Context, name: ByteString, data: Uint8Array<ArrayBuffer> | ByteString): void {
  const { vfs, cwd } = repo.ui.host;
  vfs.write(resolveGiven(vfs, cwd, name), toBytes(data));
}
