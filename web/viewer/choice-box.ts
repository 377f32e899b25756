import { html, nothing, type TemplateResult } from 'lit';
import { goWithout } from '../failures';
import { View } from './view';

export interface Choice {
  label: unknown;
  detail?: string;
  take(): void;
}

/** A text field with a list of suggestions, which the arrow keys move through. */
export abstract class ChoiceBox extends View {
  static override properties = { choices: { state: true }, active: { state: true } };
  declare protected choices: Choice[] | undefined;
  /** The index of the highlighted choice. With -1 there is none, and Enter submits the typed text. */
  declare protected active: number;

  protected abstract suggest(text: string): Promise<void>;
  protected abstract submit(text: string): void;

  get field(): HTMLInputElement {
    return this.querySelector('input')!;
  }

  /** Wraps around. With no choice highlighted, down goes to the first and up to the last. */
  private moveHighlight(step: number, count: number): void {
    const from = step < 0 ? Math.max(this.active, 0) : this.active;
    this.active = (from + step + count) % count;
  }

  private closeChoices(): void {
    this.choices = [];
  }

  private onKey(event: KeyboardEvent): void {
    const { choices = [], active } = this;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && choices.length) this.moveHighlight(step, choices.length);
    else if (event.key === 'Enter' && choices[active]) choices[active].take();
    else if (event.key === 'Enter') this.submit(this.field.value);
    else if (event.key === 'Escape' && this.closest('dialog') === null) this.closeChoices();
    else return;
    event.preventDefault();
  }

  private renderChoice(choice: Choice, at: number): TemplateResult {
    const take = (event: Event) => {
      // The field must keep the focus, as losing it closes the list.
      event.preventDefault();
      choice.take();
    };
    return html`<li role="option" id="${this.localName}-${at}" aria-selected=${at === this.active} @mousedown=${take}>
      <span>${choice.label}</span><span class="note">${choice.detail}</span>
    </li>`;
  }

  protected renderBox(label: string, placeholder: string, value = ''): TemplateResult {
    const { choices = [], active, localName: id } = this;
    return html`
      <input
        role="combobox"
        aria-label=${label}
        aria-expanded=${choices.length > 0}
        aria-controls="${id}-list"
        aria-activedescendant=${choices[active] ? `${id}-${active}` : nothing}
        autocomplete="off"
        autocapitalize="off"
        spellcheck="false"
        placeholder=${placeholder}
        .value=${value}
        @input=${() => this.suggest(this.field.value).catch(goWithout('suggestions'))}
        @keydown=${(event: KeyboardEvent) => this.onKey(event)}
        @blur=${() => this.closeChoices()}
      />
      <ul class="choices" role="listbox" id="${id}-list" aria-label=${label} ?hidden=${!choices.length}>
        ${choices.map((choice, at) => this.renderChoice(choice, at))}
      </ul>
    `;
  }
}
