import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { TreeEntry } from '../../src/index';
import { counted, shortHash } from './format';
import { PathView } from './path-view';
import { damageNotice, define, whenReady } from './view';
import './readme';

const ENTRIES_PER_STEP = 300;
const SYSTEMS: Partial<Record<string, string>> = { hg: 'Mercurial', git: 'Git', svn: 'Subversion' };

class TreeView extends PathView {
  static override properties = { shown: { state: true } };
  declare private shown: number;

  private readonly entries = new Task(this, {
    args: () => [this.site, this.route.rev, this.path],
    task: () => {
      this.shown = ENTRIES_PER_STEP;
      return this.site.repo.tree({ rev: this.route.rev, path: this.path });
    },
  });

  /** One that is not here is only a pointer. Its source is the repository's text, so it is no link. */
  private renderSubrepo(name: string, path: string, subrepo: NonNullable<TreeEntry['subrepo']>) {
    const { kind, source, revision, isPresent } = subrepo;
    const inner = [this.site.nesting?.path, path].filter(Boolean).join('/');
    const label = isPresent
      ? this.link({ view: 'tree', rev: revision || undefined, in: inner }, name, 'directory subrepo')
      : html`<a class="directory subrepo">${name}</a>`;
    const facts = [`${SYSTEMS[kind] ?? kind} subrepository`, !isPresent && `not here, from ${source}`];
    return html`<li>
      ${label}<span class="note end">${facts.filter(Boolean).join(', ')} · <code>${shortHash(revision)}</code></span>
    </li>`;
  }

  override render() {
    const { rev = 'tip' } = this.route;
    const entry = ({ name, path, type, subrepo }: TreeEntry) =>
      subrepo
        ? this.renderSubrepo(name, path, subrepo)
        : html`<li>
            ${this.link({ view: type === 'directory' ? 'tree' : 'file', rev, path }, name, type)}${type === 'executable' || type === 'symlink' ? html`<span class="note end">${type}</span>` : nothing}
          </li>`;
    return html`${this.crumbs()}${whenReady(this.entries, ({ items, total, error }) => {
      const readme = items.find(({ name, type }) => type !== 'directory' && /^readme(\.\w+)?$/i.test(name));
      return html`${damageNotice({ error })}
        <section class="card">
          <header>${counted(total, 'item')} ${this.link({ view: 'grep', rev }, 'Search in files', 'small end')}</header>
          <ul class="list tree">
            ${items.slice(0, this.shown).map(entry)}
          </ul>
        </section>
        ${total > this.shown ? html`<button @click=${() => (this.shown += ENTRIES_PER_STEP)}>Show more (${counted(total - this.shown, 'item')} left)</button>` : nothing}
        ${readme ? html`<hgwasm-readme .site=${this.site} .rev=${rev} .path=${readme.path}></hgwasm-readme>` : nothing}`;
    })}`;
  }
}

define('hgwasm-tree', TreeView);
