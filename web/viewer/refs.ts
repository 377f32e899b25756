import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { Ref } from '../../src/index';
import { damageNotice, View, whenReady } from './view';

const STEP = 100;

export class RefsView extends View {
  static override properties = { shown: { state: true } };
  declare private shown: number | undefined;
  private readonly refs = new Task(this, { args: () => [this.site], task: () => this.site.repo.refs() });

  private renderRef({ name, node, rev }: Ref, remark: string | false) {
    return html`<li>
      ${this.link({ view: 'changeset', rev: node }, name, 'name')}
      <span class="note">${remark || nothing}</span>
      <code class="note end">${rev}</code>
      ${this.link({ view: 'log', q: `reverse(::${node})` }, 'History', 'small')}
      ${this.link({ view: 'tree', rev: node }, 'Files', 'small')}
    </li>`;
  }

  private section<Item extends Ref>(title: string, refs: Item[], remark: (ref: Item) => string | false) {
    const { shown = STEP } = this;
    const showMore = () => {
      this.shown = shown + STEP;
    };
    const list = html`<ul class="list">
      ${refs.slice(0, shown).map((ref) => this.renderRef(ref, remark(ref)))}
    </ul>`;
    const moreButton = html`<p class="remark"><button class="small" @click=${showMore}>Show more</button></p>`;
    return html`<section class="card">
      <header>
        <h2>${title}</h2>
        <span class="count">${refs.length}</span>
      </header>
      ${refs.length ? list : html`<p class="remark">None.</p>`} ${refs.length > shown ? moreButton : nothing}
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
