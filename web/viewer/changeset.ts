import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { ChangesetDetail } from '../../src/index';
import { badges, formatMoment, headline, shortHash } from './format';
import { type ChangesetReading, readChangeset } from './readings';
import { failure, View, whenReady } from './view';

/** A range of the description, in which the links that `[websub]` found are anchors. */
function withLinks({ description, links }: ChangesetDetail, from: number, to: number): unknown[] {
  const inside = links.filter(({ start, end }) => start >= from && end <= to);
  const parts = inside.flatMap(({ start, end, href }, at) => [
    description.slice(inside[at - 1]?.end ?? from, start),
    html`<a href=${href} target="_blank" rel="noopener noreferrer">${description.slice(start, end)}</a>`,
  ]);
  return [...parts, description.slice(inside.at(-1)?.end ?? from, to)];
}

/** The first line is the heading, and the rest follows as it was written. */
function renderDescription(changeset: ChangesetDetail) {
  const { description } = changeset;
  const titleEnd = `${description}\n`.indexOf('\n');
  const bodyStart = description.length - description.slice(titleEnd).trimStart().length;
  const title = titleEnd ? withLinks(changeset, 0, titleEnd) : headline(changeset);
  const body = withLinks(changeset, bodyStart, description.length);
  return html`<h1>${title} ${badges(changeset)}</h1>
    ${bodyStart < description.length ? html`<pre class="description">${body}</pre>` : nothing}`;
}

export class ChangesetView extends View {
  private readonly changeset = new Task(this, {
    args: () => [this.site, this.route.rev, this.route.base],
    task: () => readChangeset(this.site, this.route),
  });

  private renderFacts(changeset: ChangesetDetail) {
    const { rev, node, user, date, phase, parents, children } = changeset;
    const fact = (term: string, value: unknown) =>
      html`<div>
        <dt>${term}</dt>
        <dd>${value}</dd>
      </div>`;
    const relatives = (one: string, many: string, list: typeof parents) => {
      if (!list.length) return nothing;
      const links = list.map((other) => this.hashLink(other));
      return fact(list.length > 1 ? many : one, links);
    };
    const identity = html`<code title=${node}>${rev}:${shortHash(node)}</code> <span class="note">${phase}</span>`;
    return html`<dl class="facts">
      ${user ? [fact('Author', user), fact('Date', formatMoment(date))] : nothing} ${fact('Changeset', identity)}
      ${relatives('Parent', 'Parents', parents)} ${relatives('Child', 'Children', children)}
    </dl>`;
  }

  private renderTools(node: string, base: string | undefined) {
    const savePatch = () => this.site.download(['export', '--git', '-r', node], `${shortHash(node)}.patch`);
    return html`<div class="tools">
      ${this.link({ view: 'tree', rev: node }, 'Browse files', 'small')}
      ${this.link({ view: 'compare', rev: node, base }, 'Compare', 'small')} ${this.action('Patch', savePatch)}
      ${this.archiveButtons(node)}
    </div>`;
  }

  /** For a merge, the choice of the parent to compare with. */
  private renderParentTabs({ parents }: ChangesetDetail, base: string | undefined) {
    if (parents.length < 2) return nothing;
    const tabs = parents.map(({ node }, at) => {
      const label = `From the ${at ? 'second' : 'first'} parent`;
      return this.tab({ ...this.route, base: at ? node : undefined, lines: undefined }, label, node === base);
    });
    return html`<nav class="tabs" aria-label="Parent">${tabs}</nav>`;
  }

  private renderChangeset({ changeset, diff }: ChangesetReading) {
    const { site, route } = this;
    const { node, error, parents } = changeset;
    const base = route.base ?? parents[0]?.node;
    return html`
      ${renderDescription(changeset)} ${error ? failure({ message: error, code: 'CORRUPT' }) : nothing}
      ${this.renderFacts(changeset)} ${this.renderTools(node, base)} ${this.renderParentTabs(changeset, base)}
      <hgwasm-diff .site=${site} .route=${route} .rev=${node} .base=${base ?? 'null'} .firstPage=${diff}></hgwasm-diff>
    `;
  }

  override render() {
    return html`${this.link({ view: 'log', q: this.route.q }, '← History', 'back')}
    ${whenReady(this.changeset, (reading) => this.renderChangeset(reading))}`;
  }
}
