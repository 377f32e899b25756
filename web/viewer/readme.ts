import { Task } from '@lit/task';
import { html } from 'lit';
import { View, whenReady } from './view';

/** A published site stores the answer to the query with exactly this limit. */
const MOST_BYTES = 100_000;

export class Readme extends View {
  static override properties = { rev: {}, path: {} };
  declare rev: string;
  declare path: string;

  private readonly content = new Task(this, {
    args: () => [this.site, this.rev, this.path],
    task: () => this.site.track(this.read()),
  });

  private async read(): Promise<unknown> {
    const { site, rev, path } = this;
    const [{ text = '' }, markdown] = await Promise.all([
      site.repo.file({ rev, path, maxBytes: MOST_BYTES, textOnly: true }),
      /\.(md|markdown)$/i.test(path) ? import('./markdown') : undefined,
    ]);
    return markdown ? markdown.renderMarkdown(text, site, rev, path) : html`<pre class="plain">${text}</pre>`;
  }

  override render() {
    const { rev, path } = this;
    return html`<section class="card">
      <header>${this.link({ view: 'file', rev, path }, path)}</header>
      <div class="prose">${whenReady(this.content, (content) => content)}</div>
    </section>`;
  }
}
