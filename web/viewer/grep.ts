import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { GrepMatch, RepoQueries, UnreadableFile } from '../../src/index';
import { counted } from './format';
import { damageNotice, fieldsOf, View, whenReady } from './view';

const STEP = 200;
const MOST_NAMED = 10;

type Found = Awaited<ReturnType<RepoQueries['grep']>>;

function describeUnreadable(files: UnreadableFile[]): string {
  const names = files.slice(0, MOST_NAMED).map(({ path }) => path);
  const more = files.length > MOST_NAMED ? ', …' : '';
  return `${counted(files.length, 'file')} could not be searched: ${names.join(', ')}${more}`;
}

export class GrepView extends View {
  static override properties = { limit: { state: true } };
  declare private limit: number | undefined;

  private readonly found = new Task(this, {
    args: () => [this.site, this.route.rev, this.route.q, this.limit],
    task: async () => {
      const { site, route, limit = STEP } = this;
      if (!route.q) return undefined;
      const [, pattern] = /^\/(.+)\/$/.exec(route.q) ?? [];
      const text = pattern ?? route.q;
      return site.repo.grep({ rev: route.rev, text, isPattern: !!pattern, limit, encoding: site.encoding });
    },
  });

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

  private renderMatches({ items, total }: Found) {
    const hasMore = total > items.length;
    const matchesIn = (path: string) => items.filter((match) => match.path === path);
    const paths = new Set(items.map(({ path }) => path));
    const showMore = () => {
      this.limit = items.length + STEP;
    };
    return html`<p class="note">${hasMore ? 'The first ' : ''}${counted(items.length, 'line')}</p>
      ${Array.from(paths, (path) => this.renderFile(path, matchesIn(path)))}
      ${hasMore ? html`<button @click=${showMore}>Show more</button>` : nothing}`;
  }

  private renderFound(found: Found) {
    const { total, unreadable = [] } = found;
    const damage = damageNotice({ error: unreadable.length ? describeUnreadable(unreadable) : undefined });
    if (total) return [damage, this.renderMatches(found)];
    return [damage, html`<p class="note">No ${unreadable.length ? 'other ' : ''}file has this.</p>`];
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
      ${this.renderForm()} ${whenReady(this.found, (found) => (found ? this.renderFound(found) : nothing))}`;
  }
}
