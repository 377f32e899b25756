import { html } from 'lit';
import { ChoiceBox } from './choice-box';

const MOST_CHOICES = 12;

/** Finds a file of the current changeset by some of its letters. */
export class Finder extends ChoiceBox {
  private paths: Promise<string[]> | undefined;

  override firstUpdated(): void {
    this.field.focus();
    void this.attempt(this.suggest(''));
  }

  protected async suggest(text: string): Promise<void> {
    const { rev = 'tip' } = this.route;
    this.paths ??= this.site.repo.paths({ rev });
    const [paths, { default: fuzzysort }] = await Promise.all([this.paths, import('fuzzysort')]);
    if (text !== this.field.value) return;
    const choice = (path: string, label: unknown = path) => ({
      label,
      take: () => this.site.go({ view: 'file', rev, path }),
    });
    const found = () =>
      fuzzysort.go(text, paths, { limit: MOST_CHOICES, threshold: 0 }).map((result) =>
        choice(
          result.target,
          result.highlight((part) => html`<mark>${part}</mark>`),
        ),
      );
    this.choices = text ? found() : paths.slice(0, MOST_CHOICES).map((path) => choice(path));
    this.active = 0;
  }

  /** Enter with no matching file opens nothing. It selects the text, ready for another try. */
  protected submit(): void {
    this.field.select();
  }

  override render() {
    return html`${this.renderBox('Find a file', 'Some letters of its path')}
      <p class="note" role="status">${this.choices?.length === 0 && this.field.value ? 'No file matches.' : ''}</p>`;
  }
}
