import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { ChangesetDetail } from '../../src/index';
import { counted } from './format';
import { fieldsOf, View, whenReady } from './view';

const MOST_SUGGESTED_NAMES = 300;

interface Sides {
  base: ChangesetDetail;
  target: ChangesetDetail;
  /** A revset for the changesets that the target has and the base lacks, and how many those are. */
  revs: string;
  count: number;
}

export class CompareView extends View {
  private readonly names = new Task(this, {
    args: () => [this.site],
    task: async () => {
      const { branches, bookmarks, tags } = await this.site.repo.refs();
      return [...branches, ...bookmarks, ...tags].slice(0, MOST_SUGGESTED_NAMES).map(({ name }) => name);
    },
  });

  private readonly sides = new Task(this, {
    args: () => [this.site, this.route.base, this.route.rev],
    task: async () => {
      const { site, route } = this;
      if (!route.base) return undefined;
      const [base, target] = await Promise.all([site.repo.changeset(route.base), site.repo.changeset(route.rev)]);
      const revs = `only(${target.node}, ${base.node})`;
      return { base, target, revs, count: (await site.repo.log({ revs, limit: 0 })).total };
    },
  });

  private renderSides(sides: Sides | undefined) {
    if (!sides) return html`<p class="note">Name two changesets: by number, hash, tag, branch, bookmark or revset.</p>`;
    const { base, target, revs, count } = sides;
    const between = this.link({ view: 'log', q: `reverse(${revs})` }, counted(count, 'changeset'));
    return html`<p>${this.hashLink(base)} → ${this.hashLink(target)} ${count ? html`· ${between}` : nothing}</p>
      <hgwasm-diff .site=${this.site} .route=${this.route} .rev=${target.node} .base=${base.node}></hgwasm-diff>`;
  }

  override render() {
    const { site, route } = this;
    const submit = (event: SubmitEvent) => site.go({ view: 'compare', ...fieldsOf(event) });
    const field = (label: string, name: string, value = '') =>
      html`<label>${label} <input name=${name} list="names" required autocomplete="off" .value=${value} /></label>`;
    return html`
      <h1>Compare</h1>
      <form class="tools" @submit=${submit}>
        ${field('From', 'base', route.base)} ${field('to', 'rev', route.rev ?? 'tip')}
        <button class="primary">Compare</button>
      </form>
      <datalist id="names">${this.names.value?.map((name) => html`<option value=${name}></option>`)}</datalist>
      ${whenReady(this.sides, (sides) => this.renderSides(sides))}
    `;
  }
}
