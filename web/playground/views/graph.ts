/** A repository's graph. Rows keep their elements from one state to the next, so that CSS animates each change. */
import { html, nothing, type PropertyValues, svg } from 'lit';
import { classMap } from 'lit/directives/class-map.js';
import { repeat } from 'lit/directives/repeat.js';
import { styleMap } from 'lit/directives/style-map.js';
import type { ChangesetSummary, GraphLine } from '../../../src/index';
import { counted, headline, shortHash } from '../../viewer/format';
import { failure, Plain } from '../../viewer/view';
import type { RepositoryState } from '../workspace';

const ROW_HEIGHT = 30;
const LANE_WIDTH = 18;
const COLORS = 6;
/** How long the row of a changeset that is gone stays, to fade out. */
const FADE_MS = 450;

const x = (lane: number) => 16 + lane * LANE_WIDTH;

/** From the middle of a row to the middle of the next. */
function drawLine({ from, to, color }: GraphLine) {
  const middle = ROW_HEIGHT / 2;
  const curve = `M${x(from)} ${middle}C${x(from)} ${ROW_HEIGHT} ${x(to)} ${ROW_HEIGHT} ${x(to)} ${middle + ROW_HEIGHT}`;
  return svg`<path class="lane-${color % COLORS}" d=${curve} />`;
}

interface Row {
  changeset: ChangesetSummary;
  index: number;
  isLeaving?: boolean;
}

export class GraphView extends Plain {
  static override properties = { repository: {}, onChoose: {} };
  declare repository: RepositoryState;
  /** Makes each row a button. */
  declare onChoose: ((node: string) => void) | undefined;
  private rows: Row[] = [];

  override willUpdate(changed: PropertyValues): void {
    if (!changed.has('repository')) return;
    const rows = this.repository.log.items.map((changeset, index) => ({ changeset, index }));
    const present = new Set(rows.map(({ changeset }) => changeset.node));
    const leaving = this.rows
      .filter(({ changeset }) => !present.has(changeset.node))
      .map((row) => ({ ...row, isLeaving: true }));
    const shown = [...rows, ...leaving];
    this.rows = shown;
    if (!leaving.length) return;
    setTimeout(() => {
      if (this.rows === shown) this.rows = rows;
      this.requestUpdate();
    }, FADE_MS);
  }

  private labels({ node, branch, closesBranch, bookmarks, tags }: ChangesetSummary) {
    const { refs, log } = this.repository;
    const active = refs?.bookmarks.find((bookmark) => bookmark.active)?.name;
    const isBranchHead = !log.items.some(
      (other) => other.branch === branch && other.parents.some((parent) => parent.node === node),
    );
    const showsBranch = branch !== 'default' || (isBranchHead && refs!.branches.length > 1);
    const labels = [
      ...(showsBranch ? [['branch', closesBranch ? `${branch} (closed)` : branch]] : []),
      ...bookmarks.map((name) => ['bookmark', name === active ? `* ${name}` : name]),
      ...tags.map((name) => ['tag', name]),
    ];
    return repeat(labels, String, ([kind, name]) => html`<span class="badge ${kind}" title=${kind!}>${name}</span>`);
  }

  private renderWords(changeset: ChangesetSummary, isWorking: boolean) {
    const { rev, node, phase, user } = changeset;
    const summary = html`<span class="summary">${headline(changeset)}</span>`;
    const forScreenReaders = html`<span class="unseen">${phase}${isWorking ? ', working parent' : ''}</span>`;
    const content = html`<code>${rev}</code>${this.labels(changeset)}${summary}${forScreenReaders}`;
    if (!this.onChoose) return html`<span class="words">${content}</span>`;
    const title = `${rev}:${shortHash(node)} · ${phase} · ${user}`;
    return html`<button class="words" title=${title} @click=${() => this.onChoose!(node)}>${content}</button>`;
  }

  private renderRow({ changeset, index, isLeaving = false }: Row, width: number) {
    const { node, phase, graph } = changeset;
    const { lane, color, below } = graph!;
    const isWorking = this.repository.refs!.workingParents.some((parent) => parent.node === node);
    return html`<li
      class=${classMap({ changeset: true, leaving: isLeaving, working: isWorking })}
      style=${styleMap({ translate: `0 ${index * ROW_HEIGHT}px` })}
      ?inert=${isLeaving}
    >
      <svg width=${width} height=${ROW_HEIGHT} aria-hidden="true">${below.map(drawLine)}</svg>
      <i class="dot ${phase} lane-${color % COLORS}" style=${styleMap({ left: `${x(lane)}px` })}></i>
      ${this.renderWords(changeset, isWorking)}
    </li>`;
  }

  /** The ring around a parent of the working directory. */
  private renderRing(node: string) {
    const { items } = this.repository.log;
    const index = items.findIndex((changeset) => changeset.node === node);
    if (index < 0) return nothing;
    const translate = `${x(items[index]!.graph!.lane)}px ${(index + 0.5) * ROW_HEIGHT}px`;
    return html`<i class="ring" style=${styleMap({ translate })}></i>`;
  }

  override render() {
    const { log, refs, error } = this.repository;
    if (error) return failure(error);
    const widest = Math.max(0, ...log.items.flatMap(({ graph }) => [graph!.lane, ...graph!.below.map(({ to }) => to)]));
    const rows = repeat(
      this.rows,
      ({ changeset }) => changeset.node,
      (row) => this.renderRow(row, x(widest) + 14),
    );
    const olderCount = log.total - log.items.length;
    return html`<div class="graph" style=${styleMap({ height: `${log.items.length * ROW_HEIGHT}px` })}>
        <ol>
          ${rows}
        </ol>
        ${refs!.workingParents.map(({ node }) => this.renderRing(node))}
      </div>
      ${log.total ? nothing : html`<p class="remark">No changesets yet.</p>`}
      ${olderCount > 0 ? html`<p class="remark">${counted(olderCount, 'older changeset')}</p>` : nothing}`;
  }
}
