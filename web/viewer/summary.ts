import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { ChangesetSummary, Ref } from '../../src/index';
import { changesetItem, counted } from './format';
import { PAGE_SIZE } from './history-list';
import { damageNotice, define, View, whenReady } from './view';
import './readme';

const SHOWN = 7;

class SummaryView extends View {
  private readonly facts = new Task(this, {
    args: () => [this.site],
    task: () =>
      Promise.all([
        this.site.repo.overview(),
        this.site.repo.refs(),
        this.site.repo.log({ offset: 0, limit: PAGE_SIZE, graph: true }),
      ]),
  });

  private names(title: string, refs: Ref[]) {
    if (!refs.length) return nothing;
    return html`<h2>${this.link({ view: 'refs' }, title)} <span class="count">${refs.length}</span></h2>
      <ul class="names">
        ${refs.slice(0, SHOWN).map(({ name, node }) => html`<li>${this.link({ view: 'changeset', rev: node }, name)}</li>`)}
      </ul>`;
  }

  override render() {
    const { site } = this;
    const recent = (changeset: ChangesetSummary) =>
      changesetItem(changeset, site.href({ view: 'changeset', rev: changeset.node }));
    return whenReady(
      this.facts,
      ([{ description, contact, changesetCount, main, readme, error }, refs, log]) =>
        html` <div class="summary">
          <div>
            <h1>${site.name}</h1>
            <p class="note">
              ${[description, counted(changesetCount, 'changeset'), contact].filter(Boolean).join(' · ')}
            </p>
            ${damageNotice({ error: error ?? refs.error ?? log.error })}
            ${
              changesetCount
                ? html`<section class="card">
                    <header>Recent changes ${this.link({ view: 'log' }, 'All history', 'end')}</header>
                    <ul class="list">
                      ${log.items.slice(0, SHOWN).map(recent)}
                    </ul>
                  </section>`
                : nothing
            }
            ${readme ? html`<hgwasm-readme .site=${site} .rev=${main.node} .path=${readme}></hgwasm-readme>` : nothing}
          </div>
          <div class="side">
            ${this.names(
              'Branches',
              refs.branches.filter(({ closed }) => !closed),
            )}
            ${this.names('Bookmarks', refs.bookmarks)}
            ${this.names(
              'Tags',
              refs.tags.filter(({ name }) => name !== 'tip'),
            )}
            ${
              changesetCount
                ? html`<h2>Download</h2>
                    <div class="tools">${this.archiveButtons(main.node)}</div>`
                : nothing
            }
          </div>
        </div>`,
    );
  }
}

define('hgwasm-summary', SummaryView);
