import { ByteCollector } from '../../../foundation/base/reused-buffer';
import type { ByteString, Rev } from '../../../foundation/base/types';
import type { Vfs } from '../../../foundation/vfs/vfs';
import { fromJson, toJson } from '../site/frames';

const MOST_WAITING = 1 << 20;

/** Values that are made file by file and needed changeset by changeset. They wait in a file, as they are many. */
export class Spill<Value> {
  /** By revision: the offset and the length of each value. */
  private readonly places: (number[] | undefined)[] = [];
  private readonly waiting = new ByteCollector();
  private written = 0;

  /** Nothing is at `path` yet. The caller removes the file. */
  constructor(
    private readonly vfs: Vfs,
    private readonly path: ByteString,
  ) {}

  add(rev: Rev, value: Value): void {
    const bytes = toJson(value);
    this.places[rev] = [...(this.places[rev] ?? []), this.written + this.waiting.length, bytes.length];
    this.waiting.add(bytes);
    if (this.waiting.length >= MOST_WAITING) this.flush();
  }

  private flush(): void {
    if (!this.waiting.length) return;
    this.vfs.append(this.path, this.waiting.bytes);
    this.written += this.waiting.length;
    this.waiting.clear();
  }

  /** In the order in which they were added. */
  valuesOf(rev: Rev): Value[] {
    this.flush();
    const places = this.places[rev] ?? [];
    const values: Value[] = [];
    for (let at = 0; at < places.length; at += 2)
      values.push(fromJson(this.vfs.read(this.path, places[at], places[at + 1])));
    return values;
  }
}
