/** Writes the files that only the engine reads. Their chunks are not compressed one by one, as whole pieces are. */
import { type Bytes, toByteString } from '../../../foundation/base/bytes';
import { ByteCollector } from '../../../foundation/base/reused-buffer';
import { type ByteString, NULL_REV, type Rev } from '../../../foundation/base/types';
import type { Revlog } from '../../../repository/store/revlog';
import { type IndexEntry, RevlogIndex } from '../../../repository/store/revlog-index';
import { type PieceRef, STORE_PIECE_SIZE, type StoreFacts } from '../site/format';
import { formatIndex, PLAIN_TAG } from '../site/site-files';
import type { PieceWriter } from './piece-writer';

/** A shorter file is not worth a request of its own. */
const LARGEST_INLINE = 4096;

type StoredFile = StoreFacts['files'][ByteString];

class FileWriter {
  size = 0;
  private readonly refs: PieceRef[] = [];
  private readonly waiting = new ByteCollector();

  constructor(private readonly pieces: PieceWriter) {}

  append(data: Bytes): void {
    this.size += data.length;
    for (let rest = data; rest.length;) {
      const room = STORE_PIECE_SIZE - this.waiting.length;
      this.waiting.add(rest.subarray(0, room));
      if (rest.length >= room) this.endPiece();
      rest = rest.subarray(room);
    }
  }

  private endPiece(): void {
    this.refs.push(this.pieces.add(this.waiting.bytes.slice()));
    this.waiting.clear();
  }

  finish(): StoredFile {
    if (this.size <= LARGEST_INLINE) return toByteString(this.waiting.bytes);
    if (this.waiting.length) this.endPiece();
    return [this.size, this.refs];
  }
}

export function storeFile(pieces: PieceWriter, content: Bytes): StoredFile {
  const file = new FileWriter(pieces);
  file.append(content);
  return file.finish();
}

/** Both parents in their stored order, with the null revision for one that is absent or damaged. */
export function storedParents(revlog: Revlog, rev: Rev): [Rev, Rev] {
  const sound = revlog.parents(rev);
  const ifSound = (parent: Rev) => (sound.includes(parent) ? parent : NULL_REV);
  return [ifSound(revlog.index.p1(rev)), ifSound(revlog.index.p2(rev))];
}

/** A revlog that only grows, so that publishing again changes only its last pieces. */
export class RevlogWriter {
  private readonly index = new RevlogIndex(new Int32Array());
  private readonly data: FileWriter;

  constructor(
    private readonly pieces: PieceWriter,
    private readonly name: ByteString,
  ) {
    this.data = new FileWriter(pieces);
  }

  get length(): number {
    return this.index.length;
  }

  add(entry: Omit<IndexEntry, 'offset' | 'flags' | 'storedLength'>, chunk: Bytes): void {
    const storedLength = PLAIN_TAG.length + chunk.length;
    this.index.put(this.length, { ...entry, offset: this.data.size, flags: 0, storedLength });
    this.data.append(PLAIN_TAG);
    this.data.append(chunk);
  }

  finish(): StoreFacts['files'] {
    if (!this.length) return {};
    return {
      [`store/${this.name}.i`]: storeFile(this.pieces, formatIndex(this.index)),
      [`store/${this.name}.d`]: this.data.finish(),
    };
  }
}
