import { ChoiceBox } from './choice-box';
import type { Route } from './routes';

const MOST_CHOICES = 8;

/** Takes words or a revset, and completes predicates and names. */
export class SearchBox extends ChoiceBox {
  private words: Promise<{ word: string; detail: string; label: string }[]> | undefined;
  /** The text that was last searched for. Suggestions that arrive after the search must not reopen the list. */
  private submitted: string | undefined;

  private async readWords() {
    const [predicates, { branches, bookmarks, tags }] = await Promise.all([
      this.site.repo.predicates(),
      this.site.repo.refs(),
    ]);
    const names = Object.entries({ branch: branches, bookmark: bookmarks, tag: tags }).flatMap(([detail, refs]) =>
      refs.map(({ name }) => ({ word: name, label: name, detail })),
    );
    return [
      ...predicates.map(({ name, usage, summary }) => ({
        word: usage ? `${name}(` : `${name}()`,
        label: `${name}(${usage})`,
        detail: summary,
      })),
      ...names,
    ];
  }

  protected async suggest(text: string): Promise<void> {
    this.words ??= this.readWords();
    const words = await this.words;
    if (text !== this.field.value || this.submitted === text) return;
    const caret = this.field.selectionStart ?? text.length;
    const [start = ''] = /[\w.-]+$/.exec(text.slice(0, caret)) ?? [];
    const complete = (word: string) => () => {
      const needsQuotes = /[^\w.()-]/.test(word) && text.includes('(');
      this.field.setRangeText(needsQuotes ? JSON.stringify(word) : word, caret - start.length, caret, 'end');
      this.choices = [];
    };
    const matching = start
      ? words.filter(({ word }) => word.startsWith(start) && word !== start).slice(0, MOST_CHOICES)
      : [];
    const inFiles = { label: `Search in files for “${text}”`, take: () => this.go({ view: 'grep', q: text }) };
    this.choices = [
      ...matching.map(({ word, label, detail }) => ({ label, detail, take: complete(word) })),
      ...(text.trim() && !text.includes('(') ? [inFiles] : []),
    ];
    this.active = -1;
  }

  private go(route: Route): void {
    this.choices = [];
    this.submitted = this.field.value;
    this.site.go(route);
  }

  protected submit(text: string): void {
    this.go({ view: 'log', q: text.trim() });
  }

  override render() {
    const { view, q } = this.route;
    return this.renderBox('Search the history', 'Words or a revset', view === 'log' || view === 'changeset' ? q : '');
  }
}

declare global {
  interface HTMLElementTagNameMap {
    'hgwasm-search-box': SearchBox;
  }
}
