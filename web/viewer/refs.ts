import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { Ref } from '../../src/index';
import { damageNotice, define, View, whenReady } from './view';

const STEP = 100;

class RefsView extends View {
  static override properties = { shown: { state: true } };
  declare private shown: number | undefined;
  private readonly refs = new Task(this, { args: () => [this.site], task: () => this.site.repo.refs() });

  private section<Item extends Ref>(title: string, refs: Item[], remark: (ref: Item) => string | false) {
    const { shown = STEP } = this;
    const item = (ref: Item) =>
      html`<li>
        ${this.link({ view: 'changeset', rev: ref.node }, ref.name, 'name')}<span class="note"
          >${remark(ref) || nothing}</span
        >
        <code class="note end">${ref.rev}</code
        >${this.link({ view: 'log', q: `reverse(::${ref.node})` }, 'History', 'small')}${this.link({ view: 'tree', rev: ref.node }, 'Files', 'small')}
      </li>`;
    return html`<section class="card">
      <header>
        <h2>${title}</h2>
        <span class="count">${refs.length}</span>
      </header>
      ${
        refs.length
          ? html`<ul class="list">
              ${refs.slice(0, shown).map(item)}
            </ul>`
          : html`<p class="remark">None.</p>`
      }
      ${refs.length > shown ? html`<p class="remark"><button class="small" @click=${() => (this.shown = shown + STEP)}>Show more</button></p>` : nothing}
    </section>`;
  }

  override render() {
    return html`<h1>Branches, bookmarks and tags</h1>
      ${whenReady(this.refs, ({ branches, bookmarks, tags, error }) => [
        damageNotice({ error }),
        this.section('Branches', branches, ({ closed, heads }) =>
          closed ? 'closed' : heads.length > 1 && `${heads.length} heads`,
        ),
        this.section('Bookmarks', bookmarks, ({ active }) => active && 'active'),
        this.section('Tags', tags, ({ local }) => local && 'local'),
      ])}`;
  }
}

define('hgwasm-refs', RefsView);
