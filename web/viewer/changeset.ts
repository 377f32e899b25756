import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { ChangesetDetail } from '../../src/index';
import { badges, formatMoment, headline, shortHash } from './format';
import { define, failure, View, whenReady } from './view';
import './diff';

function withLinks({ description, links }: ChangesetDetail, from: number, to: number): unknown[] {
  const inside = links.filter(({ start, end }) => start >= from && end <= to);
  const parts = inside.flatMap(({ start, end, href }, at) => [
    description.slice(inside[at - 1]?.end ?? from, start),
    html`<a href=${href} target="_blank" rel="noopener noreferrer">${description.slice(start, end)}</a>`,
  ]);
  return [...parts, description.slice(inside.at(-1)?.end ?? from, to)];
}

class ChangesetView extends View {
  private readonly changeset = new Task(this, {
    args: () => [this.site, this.route.rev],
    task: () => this.site.repo.changeset(this.route.rev),
  });

  private renderFacts(changeset: ChangesetDetail) {
    const { rev, node, user, date, phase, parents, children } = changeset;
    const fact = (term: string, value: unknown) =>
      html`<div>
        <dt>${term}</dt>
        <dd>${value}</dd>
      </div>`;
    const relatives = (one: string, many: string, list: typeof parents) =>
      list.length
        ? fact(
            list.length > 1 ? many : one,
            list.map((other) => this.hashLink(other)),
          )
        : nothing;
    return html`<dl class="facts">
      ${user ? [fact('Author', user), fact('Date', formatMoment(date))] : nothing}
      ${fact('Changeset', html`<code title=${node}>${rev}:${shortHash(node)}</code> <span class="note">${phase}</span>`)}
      ${relatives('Parent', 'Parents', parents)} ${relatives('Child', 'Children', children)}
    </dl>`;
  }

  private renderChangeset(changeset: ChangesetDetail) {
    const { site, route } = this;
    const { node, description, error, parents } = changeset;
    const titleEnd = `${description}\n`.indexOf('\n');
    const bodyStart = description.length - description.slice(titleEnd).trimStart().length;
    const base = route.base ?? parents[0]?.node;
    return html`
      <h1>${titleEnd ? withLinks(changeset, 0, titleEnd) : headline(changeset)} ${badges(changeset)}</h1>
      ${bodyStart < description.length ? html`<pre class="description">${withLinks(changeset, bodyStart, description.length)}</pre>` : nothing}
      ${error ? failure({ message: error, code: 'CORRUPT' }) : nothing} ${this.renderFacts(changeset)}
      <div class="tools">
        ${this.link({ view: 'tree', rev: node }, 'Browse files', 'small')}
        ${this.link({ view: 'compare', rev: node, base }, 'Compare', 'small')}
        ${this.action('Patch', () => site.download(['export', '--git', '-r', node], `${shortHash(node)}.patch`))}
        ${this.archiveButtons(node)}
      </div>
      ${parents.length > 1 ? html`<nav class="tabs" aria-label="Parent">${parents.map((parent, at) => this.tab({ ...route, base: parent.node, lines: undefined }, `From the ${at ? 'second' : 'first'} parent`, parent.node === base))}</nav>` : nothing}
      <hgwasm-diff .site=${site} .route=${route} .rev=${node} .base=${base ?? 'null'}></hgwasm-diff>
    `;
  }

  override render() {
    return html`${this.link({ view: 'log', q: this.route.q }, '← History', 'back')}
    ${whenReady(this.changeset, (changeset) => this.renderChangeset(changeset))}`;
  }
}

define('hgwasm-changeset', ChangesetView);
