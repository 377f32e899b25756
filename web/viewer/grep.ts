import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import { type GrepMatch, type UnreadableFile } from '../../src/index';
import { counted } from './format';
import { damageNotice, define, fieldsOf, View, whenReady } from './view';

const STEP = 200;
const MOST_NAMED = 10;

function describeUnreadable(files: UnreadableFile[]): string {
  const names = files.slice(0, MOST_NAMED).map(({ path }) => path);
  const more = files.length > MOST_NAMED ? ', …' : '';
  return `${counted(files.length, 'file')} could not be searched: ${names.join(', ')}${more}`;
}

class GrepView extends View {
  static override properties = { limit: { state: true } };
  declare private limit: number | undefined;

  private readonly found = new Task(this, {
    args: () => [this.site, this.route.rev, this.route.q, this.limit],
    task: async () => {
      const { site, route, limit = STEP } = this;
      const [, pattern] = /^\/(.+)\/$/.exec(route.q ?? '') ?? [];
      return route.q
        ? site.repo.grep({
            rev: route.rev,
            text: pattern ?? route.q,
            isPattern: !!pattern,
            limit,
            encoding: site.encoding,
          })
        : undefined;
    },
  });

  private renderFile(path: string, matches: GrepMatch[]) {
    const { rev } = this.route;
    const row = ({ line, parts: [before, match, after] }: GrepMatch) =>
      html`<a class="line" href=${this.site.href({ view: 'file', rev, path, lines: String(line) })}
        ><span class="number"><i>${line}</i></span
        ><code>${before}<mark>${match}</mark>${after}</code></a
      >`;
    return html`<section class="card">
      <header>${this.link({ view: 'file', rev, path }, path, 'path')}</header>
      <div class="code">${matches.map(row)}</div>
    </section>`;
  }

  override render() {
    const { site, route } = this;
    return html`
      <h1>Search in files</h1>
      <form class="tools" @submit=${(event: SubmitEvent) => site.go({ view: 'grep', ...fieldsOf(event) })}>
        <label class="wide"
          >Text <input name="q" required placeholder="words, or /a pattern/" .value=${route.q ?? ''}
        /></label>
        <label>at <input name="rev" required .value=${route.rev ?? 'tip'} /></label>
        <button class="primary">Search</button>
      </form>
      ${whenReady(this.found, (page) => {
        if (!page) return nothing;
        const { items, total, unreadable = [] } = page;
        const damage = damageNotice({ error: unreadable.length ? describeUnreadable(unreadable) : undefined });
        if (!total)
          return html`${damage}
            <p class="note">No ${unreadable.length ? 'other ' : ''}file has this.</p>`;
        const files = [...new Set(items.map(({ path }) => path))].map((path) =>
          this.renderFile(
            path,
            items.filter((match) => match.path === path),
          ),
        );
        return html`${damage}
          <p class="note">${total > items.length ? 'The first ' : ''}${counted(items.length, 'line')}</p>
          ${files}
          ${total > items.length ? html`<button @click=${() => (this.limit = items.length + STEP)}>Show more</button>` : nothing}`;
      })}
    `;
  }
}

define('hgwasm-grep', GrepView);
