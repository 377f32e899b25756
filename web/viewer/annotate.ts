import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { AnnotatedLine } from '../../src/index';
import { type Span, tokensOf } from './code';
import { counted, formatDay, personOf, shortHash } from './format';
import { PathView } from './path-view';
import { damageNotice, define, whenReady } from './view';
import './rows';

class AnnotateView extends PathView {
  private readonly lines = new Task(this, {
    args: () => [this.site, this.route.rev, this.path, this.site.encoding],
    task: async () => {
      const query = { rev: this.route.rev, path: this.path, encoding: this.site.encoding };
      const file = await this.site.repo.file({ ...query, textOnly: true });
      return { file, items: file.text === undefined ? undefined : (await this.site.repo.annotate(query)).items };
    },
  });

  private readonly tokens = new Task(this, {
    args: () => [this.lines.value],
    task: async ([value]) => ({ of: value, lines: await tokensOf(this.path, value?.file.text) }),
  });

  /** Goes to the file as it was just before a line came, under the name that it had then. */
  private async annotateParent({ node, path, line }: AnnotatedLine): Promise<void> {
    const [, before] = (await this.site.repo.fileLog({ rev: node, path, limit: 2 })).items;
    if (!before)
      throw Object.assign(new Error(`${path} began in changeset ${shortHash(node)}.`), {
        hint: 'There is no earlier version to annotate.',
      });
    this.site.go({ view: 'annotate', rev: before.node, path: before.path, lines: String(line) });
  }

  private gutter(items: AnnotatedLine[], at: number, [oldest, newest]: Span) {
    const item = items[at]!;
    const { node, rev, user, date, error } = item;
    const age = `age-${Math.round((4 * (rev - oldest)) / (newest - oldest || 1))}`;
    const parent = this.action('↰', () => this.annotateParent(item), `Annotate the parent of ${rev}`);
    if (items[at - 1]?.node === node) return html`<span class="origin ${age}">${parent}</span>`;
    return html`<span class="origin first ${age}" title=${error ?? nothing}
      >${this.link({ view: 'changeset', rev: node }, rev)}<span>${error ? 'uncertain' : personOf(user)}</span
      ><time>${error ? nothing : formatDay(date)}</time>${parent}</span
    >`;
  }

  override render() {
    return html`${this.fileHeading()}${whenReady(this.lines, (value) => {
      const { file, items } = value;
      if (!items?.length)
        return html`<p class="remark">${items ? 'An empty' : 'A binary'} file has no lines to annotate.</p>`;
      const span = items.reduce<Span>(
        ([low, high], { rev }) => [Math.min(low, rev), Math.max(high, rev)],
        [Infinity, 0],
      );
      const tokens = this.tokens.value?.of === value ? this.tokens.value.lines : undefined;
      return html`${damageNotice(items.find(({ error }) => error) ?? {})}
        <section class="card">
          <header>
            <span class="note"
              >${counted(items.length, 'line')} from
              ${counted(new Set(items.map(({ rev }) => rev)).size, 'changeset')}</span
            >${this.encodingChoice(file.isLegacy)}
          </header>
          ${this.numberedLines(
            items.map(({ text }) => text),
            tokens,
            (at) => this.gutter(items, at, span),
          )}
        </section>`;
    })}`;
  }
}

define('hgwasm-annotate', AnnotateView);
