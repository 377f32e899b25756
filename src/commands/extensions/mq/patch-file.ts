/** A patch in the queue's folder: a header, and perhaps a diff. */
import { toBytes } from '../../../foundation/base/bytes';
import type { ByteString } from '../../../foundation/base/types';
import { readPatchText } from '../../../foundation/diff/patch-message';
import { PatchHeader } from './patch-header';
import type { Queue } from './queue';

const DIFF_START = /(?<![^\n])(?:diff --git|--- [^\n]*\n\+\+\+ )/;

export class PatchFile {
  readonly header: PatchHeader;
  readonly hasDiff: boolean;

  constructor(
    private readonly queue: Queue,
    readonly name: ByteString,
    readonly text = readPatchText(queue.folder.vfs.read(queue.pathOf(name))),
  ) {
    const diffStart = DIFF_START.exec(text)?.index;
    this.hasDiff = diffStart !== undefined;
    this.header = new PatchHeader(text.slice(0, diffStart), queue.prefersPlain);
  }

  get isGit(): boolean {
    return /^diff --git/m.test(this.text);
  }

  write(diff: ByteString, header = this.header): void {
    const { queue } = this;
    queue.folder.vfs.replace(queue.pathOf(this.name), toBytes(header.format() + diff));
  }
}
