import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { AnnotatedLine } from '../../src/index';
import { type Span, tokensOf } from './code';
import { counted, formatDay, personOf, shortHash } from './format';
import { PathView } from './path-view';
import { type Annotation, findPrevious, readAnnotation } from './readings';
import { damageNotice, whenReady } from './view';

/** The style sheet has the classes `age-0`, for the oldest lines, up to this one. */
const NEWEST_AGE = 4;

const revisionSpan = (items: AnnotatedLine[]) =>
  items.reduce<Span>(([low, high], { rev }) => [Math.min(low, rev), Math.max(high, rev)], [Infinity, 0]);

export class AnnotateView extends PathView {
  private readonly lines = new Task(this, {
    args: () => [this.site, this.route.rev, this.path, this.site.encoding],
    task: () => readAnnotation(this.site, this.route),
  });

  private readonly tokens = new Task(this, {
    args: () => [this.lines.value],
    task: async ([value]) => ({ of: value, lines: await tokensOf(this.path, value?.file.text) }),
  });

  /** Goes to the file as it was just before the line was written, under the name that it had then. */
  private async annotateParent({ node, path, line }: AnnotatedLine): Promise<void> {
    const before = await findPrevious(this.site, { rev: node, path });
    if (!before)
      throw Object.assign(new Error(`${path} began in changeset ${shortHash(node)}.`), {
        hint: 'There is no earlier version to annotate.',
      });
    this.site.go({ view: 'annotate', ...before, lines: String(line) });
  }

  private gutter(items: AnnotatedLine[], at: number, [oldest, newest]: Span) {
    const item = items[at]!;
    const { node, rev, user, date, error } = item;
    const age = `age-${Math.round((NEWEST_AGE * (rev - oldest)) / (newest - oldest || 1))}`;
    const parent = this.action('↰', () => this.annotateParent(item), `Annotate the parent of ${rev}`);
    if (items[at - 1]?.node === node) return html`<span class="origin ${age}">${parent}</span>`;
    const link = this.link({ view: 'changeset', rev: node }, rev);
    const author = html`<span>${error ? 'uncertain' : personOf(user)}</span>`;
    const day = html`<time>${error ? nothing : formatDay(date)}</time>`;
    return html`<span class="origin first ${age}" title=${error ?? nothing}>${link}${author}${day}${parent}</span>`;
  }

  private renderAnnotation(annotation: Annotation) {
    const { file, items } = annotation;
    if (!items?.length)
      return html`<p class="remark">${items ? 'An empty' : 'A binary'} file has no lines to annotate.</p>`;
    const span = revisionSpan(items);
    const tokens = this.tokens.value?.of === annotation ? this.tokens.value.lines : undefined;
    const changesetCount = new Set(items.map(({ rev }) => rev)).size;
    const summary = `${counted(items.length, 'line')} from ${counted(changesetCount, 'changeset')}`;
    const lines = items.map(({ text }) => text);
    return html`${damageNotice(items.find(({ error }) => error) ?? {})}
      <section class="card">
        <header><span class="note">${summary}</span>${this.encodingChoice(file.isLegacy)}</header>
        ${this.numberedLines(lines, tokens, (at) => this.gutter(items, at, span))}
      </section>`;
  }

  override render() {
    return html`${this.fileHeading()}${whenReady(this.lines, (annotation) => this.renderAnnotation(annotation))}`;
  }
}
