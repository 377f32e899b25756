import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import { counted } from './format';
import { type Comparison, readComparison } from './readings';
import { fieldsOf, View, whenReady } from './view';

const MOST_SUGGESTED_NAMES = 300;

export class CompareView extends View {
  /** Read when a field first gets the focus. */
  private readonly names = new Task(this, {
    autoRun: false,
    task: async () => {
      const { branches, bookmarks, tags } = await this.site.repo.refs();
      return [...branches, ...bookmarks, ...tags].slice(0, MOST_SUGGESTED_NAMES).map(({ name }) => name);
    },
  });

  private readonly sides = new Task(this, {
    args: () => [this.site, this.route.base, this.route.rev],
    task: () => readComparison(this.site, this.route),
  });

  private renderSides(sides: Comparison | undefined) {
    if (!sides) return html`<p class="note">Name two changesets: by number, hash, tag, branch, bookmark or revset.</p>`;
    const { base, target, count, diff } = sides;
    const between = this.link(
      { view: 'log', q: `reverse(only(${target.node}, ${base.node}))` },
      counted(count, 'changeset'),
    );
    return html`<p>${this.hashLink(base)} → ${this.hashLink(target)} ${count ? html`· ${between}` : nothing}</p>
      <hgwasm-diff
        .site=${this.site}
        .route=${this.route}
        .rev=${target.node}
        .base=${base.node}
        .firstPage=${diff}
      ></hgwasm-diff>`;
  }

  override render() {
    const { site, route } = this;
    const submit = (event: SubmitEvent) => site.go({ view: 'compare', ...fieldsOf(event) });
    const readNames = () => this.names.value ?? this.names.run();
    const field = (label: string, name: string, value = '') =>
      html`<label>${label} <input name=${name} list="names" required autocomplete="off" .value=${value} /></label>`;
    return html`
      <h1>Compare</h1>
      <form class="tools" @submit=${submit} @focusin=${readNames}>
        ${field('From', 'base', route.base)} ${field('to', 'rev', route.rev ?? 'tip')}
        <button class="primary">Compare</button>
      </form>
      <datalist id="names">${this.names.value?.map((name) => html`<option value=${name}></option>`)}</datalist>
      ${whenReady(this.sides, (sides) => this.renderSides(sides))}
    `;
  }
}
