import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { ChangesetDetail, RepoQueries } from '../../src/index';
import { hrefOf, type RepositoryRoute } from '../routes';
import './diff';
import './files';
import { badges, formatMoment, headline, shortHash } from './format';
import { failure, View, whenReady } from './view';

/** One changeset: who and when, and below that its changes or its files. */
export class ChangesetView extends View {
  static override properties = { repo: {}, route: {} };
  declare repo: RepoQueries;
  declare route: RepositoryRoute;

  private readonly changeset = new Task(this, {
    args: () => [this.repo, this.route.rev],
    task: () => this.repo.changeset(this.route.rev),
  });

  override updated(changed: Map<string, unknown>): void {
    if (changed.has('route')) this.scrollTop = 0;
  }

  private renderFacts({ rev, node, user, date, phase, parents, children }: ChangesetDetail) {
    const link = (other: { rev: number; node: string }) =>
      html`<a href=${hrefOf({ name: this.route.name, view: 'changeset', rev: other.node })}
        ><code>${other.rev}:${shortHash(other.node)}</code></a
      > `;
    const fact = (term: string, value: unknown) =>
      html`<div>
        <dt>${term}</dt>
        <dd>${value}</dd>
      </div>`;
    return html`<dl class="facts">
      ${user ? [fact('Author', user), fact('Date', formatMoment(date))] : nothing}
      ${fact('Changeset', html`<code title=${node}>${rev}:${shortHash(node)}</code> <span class="note">${phase}</span>`)}
      ${parents.length ? fact(parents.length > 1 ? 'Parents' : 'Parent', parents.map(link)) : nothing}
      ${children.length ? fact(children.length > 1 ? 'Children' : 'Child', children.map(link)) : nothing}
    </dl>`;
  }

  private renderChangeset(changeset: ChangesetDetail) {
    const { repo, route } = this;
    const { node, description, error, parents } = changeset;
    const showsFiles = route.view === 'folder' || route.view === 'file';
    const body = description.trim().replace(/^.*\n*/, '');
    const tab = (label: string, view: 'changeset' | 'folder', isCurrent: boolean) =>
      html`<a href=${hrefOf({ name: route.name, view, rev: node })} aria-current=${isCurrent ? 'page' : nothing}
        >${label}</a
      >`;
    if (changeset.rev < 0) return nothing;
    return html`
      <h1>${headline(changeset)} ${badges(changeset)}</h1>
      ${body ? html`<pre class="description">${body}</pre>` : nothing} ${error ? failure({ message: error }) : nothing}
      ${this.renderFacts(changeset)}
      <nav class="tabs" aria-label="Views">
        ${tab(parents.length > 1 ? 'Changes from the first parent' : 'Changes', 'changeset', !showsFiles)}${tab('Files', 'folder', showsFiles)}
      </nav>
      ${showsFiles ? html`<hgwasm-files .repo=${repo} .route=${route}></hgwasm-files>` : html`<hgwasm-diff .repo=${repo} .name=${route.name} .node=${node}></hgwasm-diff>`}
    `;
  }

  override render() {
    return html`
      <a class="back" href=${hrefOf({ name: this.route.name, view: 'history' })}>← History</a>
      ${whenReady(this.changeset, (changeset) => this.renderChangeset(changeset))}
    `;
  }
}

customElements.define('hgwasm-changeset', ChangesetView);
