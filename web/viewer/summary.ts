import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { ChangesetSummary, Overview, Page, Ref, Refs } from '../../src/index';
import { changesetItem, counted } from './format';
import { readSummary } from './readings';
import { damageNotice, View, whenReady } from './view';

const SHOWN = 7;

export class SummaryView extends View {
  private readonly facts = new Task(this, { args: () => [this.site], task: () => readSummary(this.site) });

  private renderNames(title: string, refs: Ref[]) {
    if (!refs.length) return nothing;
    const item = ({ name, node }: Ref) => html`<li>${this.link({ view: 'changeset', rev: node }, name)}</li>`;
    return html`<h2>${this.link({ view: 'refs' }, title)} <span class="count">${refs.length}</span></h2>
      <ul class="names">
        ${refs.slice(0, SHOWN).map(item)}
      </ul>`;
  }

  private renderRecent(changesets: ChangesetSummary[]) {
    const item = (changeset: ChangesetSummary) =>
      changesetItem(changeset, this.site.href({ view: 'changeset', rev: changeset.node }));
    return html`<section class="card">
      <header>Recent changes ${this.link({ view: 'log' }, 'All history', 'end')}</header>
      <ul class="list">
        ${changesets.slice(0, SHOWN).map(item)}
      </ul>
    </section>`;
  }

  private renderDownloads(node: string) {
    return html`<h2>Download</h2>
      <div class="tools">${this.archiveButtons(node)}</div>`;
  }

  private renderSidebar({ changesetCount, main }: Overview, { branches, bookmarks, tags }: Refs) {
    const openBranches = branches.filter(({ closed }) => !closed);
    const ownTags = tags.filter(({ name }) => name !== 'tip');
    return html`<div class="side">
      ${this.renderNames('Branches', openBranches)} ${this.renderNames('Bookmarks', bookmarks)}
      ${this.renderNames('Tags', ownTags)} ${changesetCount ? this.renderDownloads(main.node) : nothing}
    </div>`;
  }

  private renderSummary(overview: Overview, refs: Refs, log: Page<ChangesetSummary>) {
    const { site } = this;
    const { description, contact, changesetCount, main, readme, error } = overview;
    const facts = [description, counted(changesetCount, 'changeset'), contact].filter(Boolean);
    return html`<div class="summary">
      <div>
        <h1>${site.name}</h1>
        <p class="note">${facts.join(' · ')}</p>
        ${damageNotice({ error: error ?? refs.error ?? log.error })}
        ${changesetCount ? this.renderRecent(log.items) : nothing}
        ${readme ? html`<hgwasm-readme .site=${site} .rev=${main.node} .path=${readme}></hgwasm-readme>` : nothing}
      </div>
      ${this.renderSidebar(overview, refs)}
    </div>`;
  }

  override render() {
    return whenReady(this.facts, (facts) => this.renderSummary(...facts));
  }
}
