/** The file in the editor. */
import { type Hg, HgError } from '../../src/index';

const LARGEST_EDITED = 2 << 20;

/** Undefined for what is not UTF-8 text, which an edit would damage. */
export function editableText(bytes: Uint8Array): string | undefined {
  try {
    return bytes.includes(0) ? undefined : new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

export class OpenFile {
  text = '';
  /** Why it cannot be edited. */
  obstacle: string | undefined;
  private stored = '';

  constructor(
    private readonly hg: Hg,
    readonly path: string,
  ) {}

  get isChanged(): boolean {
    return this.text !== this.stored;
  }

  /** Takes in what a command wrote, unless that would lose an edit. A missing file starts empty. */
  async read(): Promise<void> {
    const bytes = await this.hg.fs
      .readFile(this.path)
      .catch((error: HgError) => (error.code === 'ENOENT' ? new Uint8Array() : error));
    if (this.isChanged) return;
    const text = bytes instanceof HgError || bytes.length > LARGEST_EDITED ? undefined : editableText(bytes);
    const reason =
      bytes instanceof HgError ? bytes.message : 'This file is too large to edit here, or is not UTF-8 text.';
    [this.text, this.stored, this.obstacle] = [text ?? '', text ?? '', text === undefined ? reason : undefined];
  }

  async save(): Promise<void> {
    const { text } = this;
    if (!this.isChanged) return;
    await this.hg.fs.writeFile(this.path, text);
    this.stored = text;
  }
}
