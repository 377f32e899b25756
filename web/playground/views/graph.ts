/** A repository's graph. Rows keep their elements from one state to the next, so that CSS animates each change. */
import { html, nothing, type PropertyValues, svg } from 'lit';
import { classMap } from 'lit/directives/class-map.js';
import { repeat } from 'lit/directives/repeat.js';
import { styleMap } from 'lit/directives/style-map.js';
import type { ChangesetSummary } from '../../../src/index';
import { counted, headline, shortHash } from '../../viewer/format';
import { define, failure, Plain } from '../../viewer/view';
import type { RepositoryState } from '../workspace';

const [ROW_HEIGHT, LANE_WIDTH, COLORS, FADE_MS] = [30, 18, 6, 450];

const x = (lane: number) => 16 + lane * LANE_WIDTH;

interface Row {
  changeset: ChangesetSummary;
  index: number;
  isLeaving?: boolean;
}

class GraphView extends Plain {
  static override properties = { repository: {}, onChoose: {} };
  declare repository: RepositoryState;
  /** Without it, the rows are no buttons. */
  declare onChoose: ((node: string) => void) | undefined;
  private rows: Row[] = [];

  override willUpdate(changed: PropertyValues): void {
    if (!changed.has('repository')) return;
    const rows = this.repository.log.items.map((changeset, index) => ({ changeset, index }));
    const present = new Set(rows.map(({ changeset }) => changeset.node));
    const leaving = this.rows
      .filter(({ changeset }) => !present.has(changeset.node))
      .map((row) => ({ ...row, isLeaving: true }));
    const shown = (this.rows = [...rows, ...leaving]);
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

  private renderRow({ changeset, index, isLeaving = false }: Row, width: number) {
    const { rev, node, phase, graph } = changeset;
    const { lane, color, below } = graph!;
    const isWorking = this.repository.refs!.workingParents.some((parent) => parent.node === node);
    const middle = ROW_HEIGHT / 2;
    const lines = below.map(
      ({ from, to, color: own }) =>
        svg`<path class="lane-${own % COLORS}" d="M${x(from)} ${middle}C${x(from)} ${ROW_HEIGHT} ${x(to)} ${ROW_HEIGHT} ${x(to)} ${middle + ROW_HEIGHT}"/>`,
    );
    const content = html`<code>${rev}</code>${this.labels(changeset)}<span class="summary">${headline(changeset)}</span
      ><span class="unseen">${phase}${isWorking ? ', working parent' : ''}</span>`;
    const title = `${rev}:${shortHash(node)} · ${phase} · ${changeset.user}`;
    return html`<li
      class=${classMap({ changeset: true, leaving: isLeaving, working: isWorking })}
      style=${styleMap({ translate: `0 ${index * ROW_HEIGHT}px` })}
      ?inert=${isLeaving}
    >
      <svg width=${width} height=${ROW_HEIGHT} aria-hidden="true">${lines}</svg>
      <i class="dot ${phase} lane-${color % COLORS}" style=${styleMap({ left: `${x(lane)}px` })}></i>
      ${this.onChoose ? html`<button class="words" title=${title} @click=${() => this.onChoose!(node)}>${content}</button>` : html`<span class="words">${content}</span>`}
    </li>`;
  }

  override render() {
    const { log, refs, error } = this.repository;
    if (error) return failure(error);
    const widest = Math.max(0, ...log.items.flatMap(({ graph }) => [graph!.lane, ...graph!.below.map(({ to }) => to)]));
    const ring = ({ node }: { node: string }) => {
      const index = log.items.findIndex((changeset) => changeset.node === node);
      const translate = index < 0 ? undefined : `${x(log.items[index]!.graph!.lane)}px ${(index + 0.5) * ROW_HEIGHT}px`;
      return translate ? html`<i class="ring" style=${styleMap({ translate })}></i>` : nothing;
    };
    return html`<div class="graph" style=${styleMap({ height: `${log.items.length * ROW_HEIGHT}px` })}>
        <ol>
          ${repeat(
            this.rows,
            ({ changeset }) => changeset.node,
            (row) => this.renderRow(row, x(widest) + 14),
          )}
        </ol>
        ${refs!.workingParents.map(ring)}
      </div>
      ${log.total ? nothing : html`<p class="remark">No changesets yet.</p>`}
      ${log.total > log.items.length ? html`<p class="remark">${counted(log.total - log.items.length, 'older changeset')}</p>` : nothing}`;
  }
}

define('hgwasm-graph', GraphView);
