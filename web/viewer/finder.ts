import fuzzysort from 'fuzzysort';
import { html } from 'lit';
import { ChoiceBox } from './choice-box';
import { define } from './view';

const MOST_CHOICES = 12;

/** Finds a file of the current changeset by some of its letters. */
class Finder extends ChoiceBox {
  private paths: Promise<string[]> | undefined;

  override firstUpdated(): void {
    this.field.focus();
    this.suggest('').catch((detail: unknown) =>
      this.dispatchEvent(new CustomEvent('trouble', { detail, bubbles: true })),
    );
  }

  protected async suggest(text: string): Promise<void> {
    const { rev = 'tip' } = this.route;
    const paths = await (this.paths ??= this.site.repo.paths({ rev }));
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

  /** Only a file that is there can be opened. */
  protected submit(): void {
    this.field.select();
  }

  override render() {
    return html`${this.renderBox('Find a file', 'Some letters of its path')}
      <p class="note" role="status">${this.choices?.length === 0 && this.field.value ? 'No file matches.' : ''}</p>`;
  }
}

define('hgwasm-finder', Finder);
