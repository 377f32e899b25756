/** A manifest lists a changeset's files, sorted, as lines of `path NUL hex-node flag LF`. */
import { type Bytes, concatBytes, NO_BYTES, toBytes, toByteString } from '../../foundation/base/bytes';
import { byKey } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { asNode, type ByteString, type FileFlags, type NodeId, type RepoPath } from '../../foundation/base/types';
import { compareManifests } from '../../foundation/kernel/texts';

export interface ManifestEntry {
  readonly path: RepoPath;
  readonly node: NodeId;
  readonly flags: FileFlags;
}

export interface ManifestChange {
  path: RepoPath;
  before?: ManifestEntry;
  after?: ManifestEntry;
}

/** Marks a subfolder in a tree manifest. */
export const FOLDER_FLAG: string = 't';
export const isFolderEntry = ({ flags }: ManifestEntry): boolean => flags === FOLDER_FLAG;

const NEWLINE = 10;
const NODE_DIGITS = 40;
const MOST_BORROWINGS = 200;

export function parseManifestLines(text: ByteString): ManifestEntry[] {
  const entries: ManifestEntry[] = [];
  for (let start = 0; start < text.length;) {
    const pathEnd = text.indexOf('\0', start);
    const nodeEnd = pathEnd + 1 + NODE_DIGITS;
    const end = text.indexOf('\n', start);
    if (end < 0) throw new HgError('CORRUPT', 'Manifest did not end in a newline.');
    if (pathEnd < 0 || end < nodeEnd) throw new HgError('CORRUPT', 'Manifest had implausibly-short line.');
    entries.push({
      path: text.slice(start, pathEnd),
      node: asNode(text.slice(pathEnd + 1, nodeEnd)),
      flags: text.slice(nodeEnd, end) as FileFlags,
    });
    start = end + 1;
  }
  return entries;
}

export class Manifest {
  static readonly EMPTY = new Manifest(NO_BYTES);
  private parsed: ManifestEntry[] | undefined;

  private uses = 0;

  /**
   * `source` may be a function that borrows the text from its revlog. The text is then copied only after many uses, as
   * a walk through history uses most manifests just once.
   */
  constructor(private source: Bytes | (() => Bytes)) {}

  /** It survives the next read from the store, but not the one after. */
  get text(): Bytes {
    if (typeof this.source !== 'function') return this.source;
    const text = this.source();
    if (this.uses++ < MOST_BORROWINGS) return text;
    this.source = text.slice();
    return this.source;
  }

  entries(): readonly ManifestEntry[] {
    this.parsed ??= parseManifestLines(toByteString(this.text));
    return this.parsed;
  }

  paths(): RepoPath[] {
    return this.entries().map(({ path }) => path);
  }

  private lineEnd(text: Bytes, offset: number): number {
    return text.indexOf(NEWLINE, offset) + 1 || text.length;
  }

  private entryAt(offset: number): ManifestEntry | undefined {
    if (offset < 0) return undefined;
    const { text } = this;
    return parseManifestLines(toByteString(text.subarray(offset, this.lineEnd(text, offset))))[0];
  }

  /** The offset of the first line that does not sort before `key`. */
  private seek(key: ByteString): number {
    const { text } = this;
    let low = 0;
    let high = text.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const start = middle ? text.lastIndexOf(NEWLINE, middle - 1) + 1 : 0;
      let at = 0;
      while (at < key.length && text[start + at] === key.charCodeAt(at)) at++;
      if (at < key.length && text[start + at]! < key.charCodeAt(at)) low = this.lineEnd(text, middle);
      else high = start;
    }
    return low;
  }

  get(path: RepoPath): ManifestEntry | undefined {
    const entry = this.entryAt(this.seek(path));
    return entry?.path === path ? entry : undefined;
  }

  hasFolder(folder: RepoPath): boolean {
    return !folder || !!this.entryAt(this.seek(`${folder}/`))?.path.startsWith(`${folder}/`);
  }

  /** Every file in a folder, at any depth. */
  entriesBelow(folder: RepoPath): readonly ManifestEntry[] {
    if (!folder) return this.entries();
    // `0` is the byte after the slash.
    return parseManifestLines(toByteString(this.text.subarray(this.seek(`${folder}/`), this.seek(`${folder}0`))));
  }

  changesTo(other: Manifest): ManifestChange[] {
    const offsets = compareManifests(this.text, other.text);
    const changes: ManifestChange[] = [];
    for (let at = 0; at < offsets.length; at += 2) {
      const before = this.entryAt(offsets[at]!);
      const after = other.entryAt(offsets[at + 1]!);
      changes.push({ path: (before ?? after)!.path, before, after });
    }
    return changes;
  }

  /** A copy with entries set, or removed where undefined. */
  with(edits: ReadonlyMap<RepoPath, Omit<ManifestEntry, 'path'> | undefined>): Manifest {
    const parts: Uint8Array[] = [];
    let copied = 0;
    for (const [path, entry] of [...edits].sort(byKey)) {
      const offset = this.seek(path);
      parts.push(this.text.subarray(copied, offset));
      if (entry) parts.push(toBytes(`${path}\0${entry.node}${entry.flags}\n`));
      copied = this.entryAt(offset)?.path === path ? this.lineEnd(this.text, offset) : offset;
    }
    return new Manifest(concatBytes([...parts, this.text.subarray(copied)]));
  }
}
