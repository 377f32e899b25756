/** The state of a queue. Its folder has the patches, `series` and `status` (see `series-file.ts`), and `guards` with the selected names. */
import { NO_BYTES } from '../../../foundation/base/bytes';
import { decodeUserFile } from '../../../foundation/base/encoding';
import { HgError } from '../../../foundation/base/errors';
import { joinPath, parentFolders } from '../../../foundation/base/paths';
import { quote, splitLines, trim, words } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import type { Folder } from '../../../foundation/vfs/folder';
import type { Layout } from '../../../repository/layout';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { extensionSetting } from '../settings';
import { blockingGuards, faultOfGuard, guardedBy } from './guards';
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

const joinLines = (lines: ByteString[]) => lines.map((line) => `${line}\n`).join('');

/** The faults of a queue's files that have been reported. A command reads those files many times. */
const reportedFaults = new WeakMap<Layout, Set<ByteString>>();

export function warnOnce({ layout, ui }: Repository, fault: ByteString): void {
  const reported = reportedFaults.get(layout) ?? new Set();
  if (!reported.has(fault)) ui.warn(`${fault}\n`);
  reportedFaults.set(layout, reported.add(fault));
}

/** Refuses a name that the queue's files cannot hold. */
export function checkUnreserved(name: ByteString): void {
  if ([...STATE_FILES, '.', '..'].includes(name)) throw refuse(`"${name}" cannot be used as the name of a patch`);
  if (name !== trim(name)) throw refuse('patch name cannot begin or end with whitespace');
  const [reservedStart] = /^\.(hg|mq)/.exec(name) ?? [];
  if (reservedStart) throw refuse(`patch name cannot begin with "${reservedStart}"`);
  const [separator] = /[#:\r\n]/.exec(name) ?? [];
  if (separator) throw refuse(`${quote(separator)} cannot be used in the name of a patch`);
}

export class Queue {
  readonly ui: Ui;
  /** Whether new headers are written in the style of a mail. */
  readonly prefersPlain: boolean;
  /** The lines of `series`, with comments and guards. */
  lines: ByteString[];
  applied: Applied[];
  private knownSelected: ByteString[] | undefined;
  /** What each file stood for when it was last read or written. */
  private stored: Record<string, ByteString>;

  constructor(
    readonly repo: Repository,
    readonly folder = queueFolder(repo),
  ) {
    this.ui = repo.ui;
    this.prefersPlain = extensionSetting(repo.ui.config, 'mq.plain');
    this.lines = splitLines(decodeUserFile(folder.read('series') ?? NO_BYTES));
    this.applied = splitLines(folder.readString('status')).flatMap((line) => {
      const patch = parseStatusLine(line);
      if (!patch && trim(line)) warnOnce(repo, `malformated mq status line: [${quote(line)}]`);
      return patch ?? [];
    });
    this.stored = this.contents();
  }

  get series(): ByteString[] {
    const names = this.lines.map(nameOn).filter(Boolean);
    const repeated = new Set(names).size < names.length && names.find((name, at) => names.indexOf(name) < at);
    if (repeated) throw refuse(`${repeated} appears more than once in ${this.folder.join('series')}`);
    return names;
  }

  /** The names of the guards that are in effect. */
  get selected(): ByteString[] {
    const { folder, repo } = this;
    this.knownSelected ??= words(folder.readString('guards')).filter((name, at) => {
      const fault = faultOfGuard(name);
      if (fault) warnOnce(repo, `${folder.join('guards')}:${at + 1}: ${fault}`);
      return !fault;
    });
    return this.knownSelected;
  }

  select(names: ByteString[]): void {
    this.knownSelected = names;
    this.folder.write('guards', joinLines(names));
  }

  get top(): Applied | undefined {
    return this.applied.at(-1);
  }

  /** Above a mark of `qsave`, which the series does not list, the last patch counts as the top one. */
  get topInSeries(): ByteString | undefined {
    return this.top && this.series.at(this.nextIndex(true) - 1);
  }

  private contents(): Record<string, ByteString> {
    return { status: joinLines(this.applied.map(formatStatusLine)), series: joinLines(this.lines) };
  }

  /** Writes the files whose content has changed. */
  save(): void {
    const contents = this.contents();
    for (const [file, content] of Object.entries(contents))
      if (content !== this.stored[file]) this.folder.write(file, content);
    this.stored = contents;
    this.repo.invalidate();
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

  private blocking(guards: ByteString[]): ByteString[] {
    return guards.length ? blockingGuards(guards, this.selected) : [];
  }

  /** The series, with what the selected guards mean for each patch. */
  patches(): SeriesPatch[] {
    const guards = new Map(this.lines.map((line) => [nameOn(line), guardsOn(line)]));
    return this.series.map((name) => ({ name, blockingGuards: this.blocking(guards.get(name)!) }));
  }

  isPushable(name: ByteString): boolean {
    return !this.blocking(this.guardsOf(name)).length;
  }

  /** The line that says why a guarded patch is not pushed. */
  skipNotice(name: ByteString): ByteString {
    return `skipping ${name} - ${guardedBy(this.blocking(this.guardsOf(name)))}\n`;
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

  /** The patches after the top one that no guard holds back. With `--verbose`, the others are named. */
  pushable(): ByteString[] {
    const waiting = this.series.slice(this.nextIndex());
    for (const name of waiting) if (this.ui.isVerbose && !this.isPushable(name)) this.ui.warn(this.skipNotice(name));
    return waiting.filter((name) => this.isPushable(name));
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
    return patchNear({ series, top: this.topInSeries, onAmbiguous }, given);
  }

  /** For a name whose file is missing, though the series lists it. */
  refuseRepeated(name: ByteString): void {
    if (this.series.includes(name)) throw refuse(`${name} appears more than once in ${this.folder.join('series')}`);
  }

  requireUnlisted(name: ByteString): void {
    if (this.series.includes(name)) throw refuse(`patch ${name} is already in the series file`);
  }

  /** Refuses a reserved name, and unless `mayExist`, one that is taken. */
  checkName(name: ByteString, mayExist = false): void {
    checkUnreserved(name);
    const kind = this.folder.vfs.stat(this.pathOf(name))?.kind;
    if (kind && !mayExist)
      throw refuse(kind === 'directory' ? `"${name}" already exists as a directory` : `patch "${name}" already exists`);
  }
}
