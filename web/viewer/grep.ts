import { html, nothing } from 'lit';
import { guard } from 'lit/directives/guard.js';
import type { GrepMatch, UnreadableFile } from '../../src/index';
import { counted } from './format';
import { renderSearchBar, SteppedSearch } from './stepped-search';
import { damageNotice, fieldsOf, View } from './view';

const MOST_NAMED = 10;
/** A paused search goes on once the reader has scrolled this near to its end. */
const NEAR_END_PX = 600;

function describeUnreadable(files: UnreadableFile[]): string {
  const names = files.slice(0, MOST_NAMED).map(({ path }) => path);
  const more = files.length > MOST_NAMED ? ', …' : '';
  return `${counted(files.length, 'file')} could not be searched: ${names.join(', ')}${more}`;
}

function groupByFile(matches: GrepMatch[]): Map<string, GrepMatch[]> {
  const files = new Map<string, GrepMatch[]>();
  for (const match of matches) {
    if (!files.has(match.path)) files.set(match.path, []);
    files.get(match.path)!.push(match);
  }
  return files;
}

/** The viewer makes a new view for another changeset, but keeps this one for another text. */
export class GrepView extends View {
  private search: SteppedSearch<GrepMatch> | undefined;
  private searched: string | undefined;

  constructor() {
    super();
    const goOnNearEnd = () => {
      if (this.scrollHeight - this.scrollTop - this.clientHeight < NEAR_END_PX) this.search?.needMore();
    };
    this.addEventListener('scroll', goOnNearEnd, { passive: true });
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.search?.stop();
  }

  override willUpdate(): void {
    const { q } = this.route;
    if (q === this.searched) return;
    this.searched = q;
    this.search?.stop();
    this.search = q ? this.startSearch(q) : undefined;
  }

  private startSearch(typed: string): SteppedSearch<GrepMatch> {
    const { site, route } = this;
    const [, pattern] = /^\/(.+)\/$/.exec(typed) ?? [];
    const query = { rev: route.rev, text: pattern ?? typed, isPattern: !!pattern, encoding: site.encoding };
    const search = new SteppedSearch(
      (cursor) => site.repo.searchFiles({ ...query, cursor }),
      () => this.requestUpdate(),
    );
    search.goOn();
    return search;
  }

  private renderFile(path: string, matches: GrepMatch[]) {
    const { rev } = this.route;
    const row = ({ line, parts: [before, match, after] }: GrepMatch) => {
      const href = this.site.href({ view: 'file', rev, path, lines: String(line) });
      const code = html`<code>${before}<mark>${match}</mark>${after}</code>`;
      const number = html`<span class="number"><i>${line}</i></span>`;
      return html`<a class="line" href=${href}>${number}${code}</a>`;
    };
    return html`<section class="card">
      <header>${this.link({ view: 'file', rev, path }, path, 'path')}</header>
      <div class="code">${matches.map(row)}</div>
    </section>`;
  }

  private renderSearch(search: SteppedSearch<GrepMatch>) {
    const { state, count, unreadable } = search;
    const damage = damageNotice({ error: unreadable.length ? describeUnreadable(unreadable) : search.damage });
    if (state === 'done' && !count)
      return html`${damage}
        <p class="note">No ${unreadable.length ? 'other ' : ''}file has this.</p>`;
    const renderFiles = () => Array.from(groupByFile(search.items), (file) => this.renderFile(...file));
    return html`${damage} ${renderSearchBar(search, 'line')} ${guard([search, count], renderFiles)}`;
  }

  private renderForm() {
    const { q = '', rev = 'tip' } = this.route;
    const submit = (event: SubmitEvent) => this.site.go({ view: 'grep', ...fieldsOf(event) });
    return html`<form class="tools" @submit=${submit}>
      <label class="wide">Text <input name="q" required placeholder="words, or /a pattern/" .value=${q} /></label>
      <label>at <input name="rev" required .value=${rev} /></label>
      <button class="primary">Search</button>
    </form>`;
  }

  override render() {
    return html`<h1>Search in files</h1>
      ${this.renderForm()} ${this.search ? this.renderSearch(this.search) : nothing}`;
  }
}
