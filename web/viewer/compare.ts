import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import { counted } from './format';
import { define, fieldsOf, View, whenReady } from './view';
import './diff';

class CompareView extends View {
  private readonly names = new Task(this, {
    args: () => [this.site],
    task: async () => {
      const { branches, bookmarks, tags } = await this.site.repo.refs();
      return [...branches, ...bookmarks, ...tags].slice(0, 300).map(({ name }) => name);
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
      ${whenReady(this.sides, (sides) =>
        sides
          ? html`<p>
                ${this.hashLink(sides.base)} → ${this.hashLink(sides.target)}
                ${sides.count ? html`· ${this.link({ view: 'log', q: `reverse(${sides.revs})` }, counted(sides.count, 'changeset'))}` : nothing}
              </p>
              <hgwasm-diff
                .site=${site}
                .route=${route}
                .rev=${sides.target.node}
                .base=${sides.base.node}
              ></hgwasm-diff>`
          : html`<p class="note">Name two changesets: by number, hash, tag, branch, bookmark or revset.</p>`,
      )}
    `;
  }
}

define('hgwasm-compare', CompareView);
