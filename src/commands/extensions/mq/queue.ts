/**
 * A queue's folder has its patches, `series` with a name and `#+guard` or `#-guard` marks on each line, `status` with
 * `node:name` for each applied patch, and `guards` with those that are selected.
 */
import { NO_BYTES } from '../../../foundation/base/bytes';
import { decodeUserFile } from '../../../foundation/base/encoding';
import { HgError } from '../../../foundation/base/errors';
import { joinPath, parentFolders } from '../../../foundation/base/paths';
import { quote, splitLines, splitOnce, trim, words } from '../../../foundation/base/strings';
import { type ByteString, type NodeId, NULL_REV, type Rev } from '../../../foundation/base/types';
import type { Repository } from '../../../repository/repository';
import type { Ui } from '../../../foundation/ui/ui';
import type { Folder } from '../../../foundation/vfs/folder';

export interface Applied {
  node: NodeId;
  name: ByteString;
}

const GUARD = /\s?#([-+][^-+# \t\r\n\f][^# \t\r\n\f]*)/g;

export const refuse = (message: ByteString, hint?: string) => new HgError('ABORT', message, hint);
const nameOn = (line: ByteString) => trim(splitOnce(line, '#')[0]);
const asLines = (lines: ByteString[]) => lines.map((line) => `${line}\n`).join('');

export function queueFolder({ hg }: Repository, name = trim(hg.readString('patches.queue'))): Folder {
  if (/[/\\.:]/.test(name)) throw refuse(`invalid queue name '${name}'`);
  return hg.folder(name && name !== 'patches' ? `patches-${name}` : 'patches');
}

export function checkGuard(guard: ByteString): void {
  if (!guard) throw refuse('guard cannot be an empty string');
  if (/^[-+]/.test(guard)) throw refuse(`guard ${quote(guard)} starts with invalid character: ${quote(guard[0]!)}`);
  const [bad] = /[# \t\r\n\f]/.exec(guard) ?? [];
  if (bad) throw refuse(`invalid character in guard ${quote(guard)}: ${quote(bad)}`);
}

export class Queue {
  readonly ui: Ui;
  /** With comments and guards. */
  lines: ByteString[];
  applied: Applied[];
  selected: ByteString[];

  constructor(
    readonly repo: Repository,
    readonly folder = queueFolder(repo),
  ) {
    this.ui = repo.ui;
    this.lines = splitLines(decodeUserFile(folder.read('series') ?? NO_BYTES));
    this.selected = words(folder.readString('guards'));
    this.applied = splitLines(folder.readString('status')).flatMap((line) => {
      const [node, name] = splitOnce(line, ':');
      if (name === undefined && trim(line)) this.ui.warn(`malformated mq status line: [${quote(line)}]\n`);
      return name === undefined ? [] : [{ node, name }];
    });
  }

  get series(): ByteString[] {
    const names = this.lines.map(nameOn).filter(Boolean);
    const repeated = new Set(names).size < names.length && names.find((name, at) => names.indexOf(name) < at);
    if (repeated) throw refuse(`${repeated} appears more than once in ${this.folder.join('series')}`);
    return names;
  }

  get top(): Applied | undefined {
    return this.applied.at(-1);
  }

  save(): void {
    const store = (name: string, lines: ByteString[], isNeeded: boolean) => {
      if (
        (isNeeded || lines.length || this.folder.has(name)) &&
        (!this.folder.has(name) || this.folder.readString(name) !== asLines(lines))
      )
        this.folder.write(name, asLines(lines));
    };
    store(
      'status',
      this.applied.map(({ node, name }) => `${node}:${name}`),
      false,
    );
    store('series', this.lines, false);
    store('guards', this.selected, false);
    this.repo.invalidate();
  }

  /** A series that came with a repository must not reach outside its folder. */
  pathOf(name: ByteString): ByteString {
    if (/^\/|(^|\/)\.\.(\/|$)/.test(name)) throw refuse(`the patch ${name} lies outside the queue`);
    const link = parentFolders(name).find((folder) => this.folder.stat(folder)?.kind === 'symlink');
    if (link !== undefined) throw refuse(`path ${quote(name)} traverses symbolic link ${quote(link)}`);
    return joinPath(this.folder.path, name);
  }

  lineOf(name: ByteString): number {
    return this.lines.findIndex((line) => nameOn(line) === name);
  }

  isApplied(name: ByteString): boolean {
    return this.applied.some((patch) => patch.name === name);
  }

  revOf({ node }: Applied): Rev {
    const rev = this.repo.findRev(node);
    if (rev === undefined) throw refuse(`unknown revision '${node}'`);
    return rev;
  }

  /** What a patch changes. Of a merged one's two parents, that is the one in the queue. */
  baseOf(patch: Applied): Rev {
    const { repo } = this;
    const parents = repo.parents(this.revOf(patch));
    return parents.find((rev) => this.applied.some(({ node }) => node === repo.node(rev))) ?? parents[0] ?? NULL_REV;
  }

  guardsOf(name: ByteString): ByteString[] {
    return Array.from((this.lines[this.lineOf(name)] ?? '').matchAll(GUARD), ([, guard]) => guard!);
  }

  setGuards(name: ByteString, guards: ByteString[]): void {
    const at = this.lineOf(name);
    this.lines[at] = this.lines[at]!.replace(GUARD, '') + guards.map((guard) => ` #${guard}`).join('');
  }

  /** `reason` is the guard that decides, or all that would allow it. */
  verdictOn(name: ByteString): { isPushable: boolean; reason?: ByteString } {
    const guards = this.guardsOf(name);
    const active = (sign: string) =>
      guards.find((guard) => guard[0] === sign && this.selected.includes(guard.slice(1)));
    const positive = guards.filter((guard) => guard[0] === '+');
    if (active('-')) return { isPushable: false, reason: quote(active('-')!) };
    if (active('+')) return { isPushable: true, reason: quote(active('+')!) };
    return positive.length ? { isPushable: false, reason: positive.map(quote).join(' ') } : { isPushable: true };
  }

  isPushable(name: ByteString): boolean {
    return this.verdictOn(name).isPushable;
  }

  explain(name: ByteString, isAsked = false): void {
    const { ui } = this;
    const { isPushable, reason } = this.verdictOn(name);
    if (!isAsked && !ui.isVerbose) return;
    const tell = (text: ByteString) => (isAsked ? ui.write(text) : ui.warn(text));
    if (!isPushable) tell(`skipping ${name} - guarded by ${reason}\n`);
    else if (isAsked)
      tell(
        `allowing ${name} - ${reason ? `guarded by ${reason}` : this.guardsOf(name).length ? 'no matching negative guards' : 'no guards in effect'}\n`,
      );
  }

  /** The place in the series after the top patch. Unless `includesGuarded`, that of the next one that can be pushed. */
  nextIndex(includesGuarded = false): number {
    const { series, top } = this;
    let index = top ? series.indexOf(top.name) + 1 : 0;
    if (top && !index) return 0;
    for (; !includesGuarded && index < series.length && !this.isPushable(series[index]!); index++)
      this.explain(series[index]!);
    return index;
  }

  /** Where a new patch's line goes. */
  get nextLine(): number {
    const at = this.top ? this.lineOf(this.top.name) : -1;
    return this.top && at < 0 ? this.lines.length : at + 1;
  }

  /** Takes a name or a unique part of one, a place in the series, `qtip` or `qbase`, each with `+N` or `-N` after it. */
  find(given: ByteString, isStrict = false): ByteString {
    const { series, ui } = this;
    if (series.includes(given)) return given;
    const byPart = (part: ByteString) => {
      const matches = series.includes(part) ? [part] : series.filter((name) => name.includes(part));
      if (matches.length > 1)
        ui.warn(`patch name "${part}" is ambiguous:\n${matches.map((name) => `  ${name}\n`).join('')}`);
      return matches.length
        ? matches[1]
          ? undefined
          : matches[0]
        : this.top &&
            new Map([
              ['qtip', this.top.name],
              ['qbase', series[0]],
            ]).get(part);
    };
    const byOffset = () => {
      const [, start, sign, count] = /^(.*)([-+])(\d*)$/s.exec(given) ?? [];
      const from = start === undefined ? undefined : byPart(start);
      return from && series[series.indexOf(from) + Number(sign + (count || '1'))];
    };
    const found =
      this.folder.stat(given)?.kind === 'file'
        ? undefined
        : ((/^-?\d+$/.test(given) ? series.at(Number(given)) : undefined) ??
          (isStrict ? undefined : (byPart(given) ?? byOffset())));
    if (!found) throw refuse(`patch ${given} not in series`);
    return found;
  }

  checkName(name: ByteString, mayExist = false): void {
    if (['series', 'status', 'guards', '.', '..'].includes(name))
      throw refuse(`"${name}" cannot be used as the name of a patch`);
    if (name !== trim(name)) throw refuse('patch name cannot begin or end with whitespace');
    const [start, sign] = [/^\.(hg|mq)/.exec(name)?.[0], /[#:\r\n]/.exec(name)?.[0]];
    if (start) throw refuse(`patch name cannot begin with "${start}"`);
    if (sign) throw refuse(`${quote(sign)} cannot be used in the name of a patch`);
    const kind = this.folder.vfs.stat(this.pathOf(name))?.kind;
    if (kind && !mayExist)
      throw refuse(kind === 'directory' ? `"${name}" already exists as a directory` : `patch "${name}" already exists`);
  }
}
