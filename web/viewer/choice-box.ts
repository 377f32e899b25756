import { html, nothing, type TemplateResult } from 'lit';
import { goWithout } from '../failures';
import { View } from './view';

export interface Choice {
  label: unknown;
  detail?: string;
  take(): void;
}

/** A text field with a list of choices that the keyboard can walk. */
export abstract class ChoiceBox extends View {
  static override properties = { choices: { state: true }, active: { state: true } };
  declare protected choices: Choice[] | undefined;
  /** With -1, Enter takes the text itself. */
  declare protected active: number;

  protected abstract suggest(text: string): Promise<void>;
  protected abstract submit(text: string): void;

  get field(): HTMLInputElement {
    return this.querySelector('input')!;
  }

  private onKey(event: KeyboardEvent): void {
    const { choices = [], active } = this;
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (move && choices.length)
      this.active = (Math.max(active, -1 + Number(move < 0)) + move + choices.length) % choices.length;
    else if (event.key === 'Enter' && choices[active]) choices[active].take();
    else if (event.key === 'Enter') this.submit(this.field.value);
    else if (event.key === 'Escape' && this.closest('dialog') === null) this.choices = [];
    else return;
    event.preventDefault();
  }

  protected renderBox(label: string, placeholder: string, value = ''): TemplateResult {
    const { choices = [], active, localName: id } = this;
    const option = (choice: Choice, at: number) =>
      html`<li
        role="option"
        id="${id}-${at}"
        aria-selected=${at === active}
        @mousedown=${(event: Event) => (event.preventDefault(), choice.take())}
      >
        <span>${choice.label}</span><span class="note">${choice.detail}</span>
      </li>`;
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
        @blur=${() => (this.choices = [])}
      />
      <ul class="choices" role="listbox" id="${id}-list" aria-label=${label} ?hidden=${!choices.length}>
        ${choices.map(option)}
      </ul>
    `;
  }
}
