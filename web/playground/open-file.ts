/** The file in the editor. */
import { type Hg, HgError } from '../../src/index';
import type { Drafts } from './drafts';
import { nameOf } from './shell/paths';

const LARGEST_EDITED = 2 << 20;

/** Undefined for what is not UTF-8 text, which an edit would damage. */
export function editableText(bytes: Uint8Array): string | undefined {
  try {
    return bytes.includes(0) ? undefined : new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    return undefined;
  }
}

export class OpenFile {
  text = '';
  /** Why it cannot be edited. */
  obstacle: string | undefined;
  /** Whether the last try to save it failed. */
  isUnsaved = false;
  private stored = '';

  constructor(
    private readonly hg: Hg,
    readonly path: string,
    private readonly drafts: Drafts,
  ) {}

  get isChanged(): boolean {
    return this.text !== this.stored;
  }

  /** Reads the stored file into the editor, unless that would lose an edit. A missing file starts empty. */
  async read(): Promise<void> {
    const bytes = await this.hg.fs
      .readFile(this.path)
      .catch((error: HgError) => (error.code === 'ENOENT' ? new Uint8Array() : error));
    if (this.isChanged) return;
    const text = bytes instanceof HgError || bytes.length > LARGEST_EDITED ? undefined : editableText(bytes);
    const reason =
      bytes instanceof HgError ? bytes.message : 'This file is too large to edit here, or is not UTF-8 text.';
    this.text = text ?? '';
    this.stored = this.text;
    this.obstacle = text === undefined ? reason : undefined;
  }

  async save(): Promise<void> {
    const { text } = this;
    if (!this.isChanged) return this.settle();
    try {
      await this.hg.fs.writeFile(this.path, text);
    } catch (error) {
      this.isUnsaved = true;
      this.keepDraft();
      if (!(error instanceof HgError)) throw error;
      const hint = 'The text is still in the editor. Save it again, or discard it.';
      throw new HgError(error.code, `the file ${nameOf(this.path)} was not saved: ${error.message}`, hint);
    }
    this.stored = text;
    this.settle();
  }

  /** Restores an unsaved edit from an earlier visit. */
  resume(text: string): void {
    this.text = text;
    this.obstacle = undefined;
    this.isUnsaved = this.isChanged;
    if (!this.isChanged) this.settle();
  }

  keepDraft(): void {
    if (this.isChanged) this.drafts.keep(this);
  }

  discard(): void {
    this.text = this.stored;
    this.settle();
  }

  private settle(): void {
    this.isUnsaved = false;
    this.drafts.drop(this.path);
  }
}
