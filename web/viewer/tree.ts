import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { Page, TreeEntry } from '../../src/index';
import { counted, shortHash } from './format';
import { PathView } from './path-view';
import { readFolder } from './readings';
import { damageNotice, whenReady } from './view';

const ENTRIES_PER_STEP = 300;
const SYSTEMS: Partial<Record<string, string>> = { hg: 'Mercurial', git: 'Git', svn: 'Subversion' };

export class TreeView extends PathView {
  static override properties = { shown: { state: true } };
  declare private shown: number;

  private readonly entries = new Task(this, {
    args: () => [this.site, this.route.rev, this.path],
    task: () => {
      this.shown = ENTRIES_PER_STEP;
      return readFolder(this.site, this.route);
    },
  });

  /** An absent subrepository shows its source as text. The repository wrote that address, so it is never a link. */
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

  private get rev(): string {
    return this.route.rev ?? 'tip';
  }

  private renderEntry({ name, path, type, subrepo }: TreeEntry) {
    if (subrepo) return this.renderSubrepo(name, path, subrepo);
    const link = this.link({ view: type === 'directory' ? 'tree' : 'file', rev: this.rev, path }, name, type);
    const isSpecial = type === 'executable' || type === 'symlink';
    return html`<li>${link}${isSpecial ? html`<span class="note end">${type}</span>` : nothing}</li>`;
  }

  private renderMoreButton(left: number) {
    if (left <= 0) return nothing;
    const showMore = () => {
      this.shown += ENTRIES_PER_STEP;
    };
    return html`<button @click=${showMore}>Show more (${counted(left, 'item')} left)</button>`;
  }

  private renderFolder({ items, total, error }: Page<TreeEntry>) {
    const { site, rev, shown } = this;
    const readme = items.find(({ name, type }) => type !== 'directory' && /^readme(\.\w+)?$/i.test(name));
    return html`${damageNotice({ error })}
      <section class="card">
        <header>${counted(total, 'item')} ${this.link({ view: 'grep', rev }, 'Search in files', 'small end')}</header>
        <ul class="list tree">
          ${items.slice(0, shown).map((entry) => this.renderEntry(entry))}
        </ul>
      </section>
      ${this.renderMoreButton(total - shown)}
      ${readme ? html`<hgwasm-readme .site=${site} .rev=${rev} .path=${readme.path}></hgwasm-readme>` : nothing}`;
  }

  override render() {
    return html`${this.crumbs()}${whenReady(this.entries, (page) => this.renderFolder(page))}`;
  }
}
