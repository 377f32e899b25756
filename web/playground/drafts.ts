/**
 * An edit that is not saved waits in `localStorage` for the playground's next opening. The format is in
 * docs/storage.md.
 */
import { withLocalStorage } from '../failures';

const VERSION = 1;
const PURPOSE = 'the draft of an unsaved edit';

export interface Draft {
  path: string;
  text: string;
}

export class Drafts {
  private readonly key: string;

  constructor(database: string) {
    this.key = `hgwasm-draft ${database}`;
  }

  read(): Draft | undefined {
    return withLocalStorage(PURPOSE, (storage) => {
      const stored = JSON.parse(storage.getItem(this.key) ?? 'null') as (Draft & { version: number }) | null;
      if (stored && stored.version !== VERSION) throw new Error('it needs a newer hgwasm');
      return stored ?? undefined;
    });
  }

  keep({ path, text }: Draft): void {
    withLocalStorage(PURPOSE, (storage) => storage.setItem(this.key, JSON.stringify({ version: VERSION, path, text })));
  }

  drop(path: string): void {
    if (this.read()?.path === path) withLocalStorage(PURPOSE, (storage) => storage.removeItem(this.key));
  }
}
