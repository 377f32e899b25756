/** The state of a queue. Its folder has the patches, `series` and `status` (see `series-file.ts`), and `guards` with the selected names. */
import { NO_BYTES } from '../../../foundation/base/bytes';
import { decodeUserFile } from '../../../foundation/base/encoding';
import { HgError } from '../../../foundation/base/errors';
import { joinPath, parentFolders } from '../../../foundation/base/paths';
import { quote, splitLines, trim, words } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import type { Folder } from '../../../foundation/vfs/folder';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { blockingGuards, guardedBy } from './guards';
import { patchAtIndex, patchNear } from './patch-lookup';
import type { SeriesPatch } from './push-plan';
import { type Applied, formatStatusLine, guardsOn, nameOn, parseStatusLine, withGuards } from './series-file';

/** The files in a queue's folder that are no patches. */
export const STATE_FILES = ['series', 'status', 'guards'];

export const refuse = (message: ByteString, hint?: string) => new HgError('ABORT', message, hint);

export function queueFolder({ hg }: Repository, name = trim(hg.readString('patches.queue'))): Folder {
  if (/[/\\.:]/.test(name)) throw refuse(`invalid queue name '${name}'`);
  return hg.folder(name && name !== 'patches' ? `patches-${name}` : 'patches');
}

export class Queue {
  readonly ui: Ui;
  /** The lines of `series`, with comments and guards. */
  lines: ByteString[];
  applied: Applied[];
  /** The names of the guards that are in effect. */
  selected: ByteString[];

  constructor(
    readonly repo: Repository,
    readonly folder = queueFolder(repo),
  ) {
    this.ui = repo.ui;
    this.lines = splitLines(decodeUserFile(folder.read('series') ?? NO_BYTES));
    this.selected = words(folder.readString('guards'));
    this.applied = splitLines(folder.readString('status')).flatMap((line) => {
      const patch = parseStatusLine(line);
      if (!patch && trim(line)) this.ui.warn(`malformated mq status line: [${quote(line)}]\n`);
      return patch ?? [];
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
    this.store('status', this.applied.map(formatStatusLine));
    this.store('series', this.lines);
    this.store('guards', this.selected);
    this.repo.invalidate();
  }

  /** Makes no empty file, and leaves an unchanged one alone. */
  private store(file: string, lines: ByteString[]): void {
    const content = lines.map((line) => `${line}\n`).join('');
    if (this.folder.readString(file) !== content) this.folder.write(file, content);
  }

  /** Saves at once, so that a later failure leaves no changeset that the queue does not know. */
  markApplied(name: ByteString, rev: Rev): void {
    this.applied.push({ node: this.repo.node(rev), name });
    this.save();
  }

  requireAtTop(): void {
    const { top, repo } = this;
    if (top && repo.context(WORKING_REV).p1.node !== top.node) throw refuse('working directory revision is not qtip');
  }

  requireMutable(patch: Applied, refusal: string): void {
    if (phaseOf(this.repo, this.revOf(patch)) === PUBLIC) throw refuse(refusal, "see 'hg help phases' for details");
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

  /** The changeset that a patch is applied to. After `qpush --merge` it has two parents, and this is the one in the queue. */
  baseOf(patch: Applied): Rev {
    const { repo } = this;
    const parents = repo.parents(this.revOf(patch));
    return parents.find((rev) => this.applied.some(({ node }) => node === repo.node(rev))) ?? parents[0] ?? NULL_REV;
  }

  guardsOf(name: ByteString): ByteString[] {
    return guardsOn(this.lines[this.lineOf(name)] ?? '');
  }

  setGuards(name: ByteString, guards: ByteString[]): void {
    const at = this.lineOf(name);
    this.lines[at] = withGuards(this.lines[at]!, guards);
  }

  /** The series, with what the selected guards mean for each patch. */
  patches(): SeriesPatch[] {
    const guards = new Map(this.lines.map((line) => [nameOn(line), guardsOn(line)]));
    return this.series.map((name) => ({ name, blockingGuards: blockingGuards(guards.get(name)!, this.selected) }));
  }

  isPushable(name: ByteString): boolean {
    return !blockingGuards(this.guardsOf(name), this.selected).length;
  }

  /** The line that says why a guarded patch is not pushed. */
  skipNotice(name: ByteString): ByteString {
    return `skipping ${name} - ${guardedBy(blockingGuards(this.guardsOf(name), this.selected))}\n`;
  }

  /** The place in the series after the top patch. Unless `includesGuarded`, that of the next one that can be pushed. */
  nextIndex(includesGuarded = false): number {
    const { series, top, ui } = this;
    let index = top ? series.indexOf(top.name) + 1 : 0;
    const isTopUnlisted = top && index === 0;
    if (includesGuarded || isTopUnlisted) return index;
    for (; index < series.length && !this.isPushable(series[index]!); index++)
      if (ui.isVerbose) ui.warn(this.skipNotice(series[index]!));
    return index;
  }

  /** Moves an unapplied patch's line to before that of the next patch that can be pushed. */
  moveToFront(name: ByteString): void {
    const next = this.series.slice(this.nextIndex(true)).find((one) => one === name || this.isPushable(one))!;
    const destination = this.lineOf(next);
    const moved = this.lines.splice(this.lineOf(name), 1);
    this.lines.splice(destination, 0, ...moved);
  }

  /** The index in `lines` where a new patch goes: right after the top patch. */
  get nextLine(): number {
    const at = this.top ? this.lineOf(this.top.name) : -1;
    return this.top && at < 0 ? this.lines.length : at + 1;
  }

  /** Takes a name or a place in the series, and unless `isStrict`, the short forms of `patchNear`. */
  find(given: ByteString, isStrict = false): ByteString {
    const { series } = this;
    if (series.includes(given)) return given;
    // The name of a file that the series lacks must not be taken as short for another patch.
    const isUnlistedFile = this.folder.stat(given)?.kind === 'file';
    const found = isUnlistedFile ? undefined : this.findShortened(series, given, isStrict);
    if (!found) throw refuse(`patch ${given} not in series`);
    return found;
  }

  private findShortened(series: ByteString[], given: ByteString, isStrict: boolean): ByteString | undefined {
    const numbered = patchAtIndex(series, given);
    if (numbered || isStrict) return numbered;
    const onAmbiguous = (part: ByteString, candidates: ByteString[]) =>
      this.ui.warn(`patch name "${part}" is ambiguous:\n${candidates.map((name) => `  ${name}\n`).join('')}`);
    return patchNear({ series, top: this.top?.name, onAmbiguous }, given);
  }

  /** Refuses a name that the queue's files cannot hold, and unless `mayExist`, one that is taken. */
  checkName(name: ByteString, mayExist = false): void {
    if ([...STATE_FILES, '.', '..'].includes(name)) throw refuse(`"${name}" cannot be used as the name of a patch`);
    if (name !== trim(name)) throw refuse('patch name cannot begin or end with whitespace');
    const [reservedStart] = /^\.(hg|mq)/.exec(name) ?? [];
    if (reservedStart) throw refuse(`patch name cannot begin with "${reservedStart}"`);
    const [separator] = /[#:\r\n]/.exec(name) ?? [];
    if (separator) throw refuse(`${quote(separator)} cannot be used in the name of a patch`);
    const kind = this.folder.vfs.stat(this.pathOf(name))?.kind;
    if (kind && !mayExist)
      throw refuse(kind === 'directory' ? `"${name}" already exists as a directory` : `patch "${name}" already exists`);
  }
}
