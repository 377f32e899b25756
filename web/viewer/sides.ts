import { Task } from '@lit/task';
import { html } from 'lit';
import { shortHash } from './format';
import { PathView } from './path-view';
import { readSides, type Version } from './readings';
import { whenReady } from './view';

/** A file beside an earlier version: that of `base`, or else the one before its last change. */
export class SidesView extends PathView {
  private shown: { destroy(): void } | undefined;

  private readonly comparison = new Task(this, {
    args: () => [this.site, this.route.rev, this.route.base, this.path],
    task: () => this.site.track(this.compare()),
  });

  private async compare() {
    const { site, path, route } = this;
    const [{ earlier, before, after }, { createMergeView }] = await Promise.all([
      readSides(site, route),
      import('./merge-view'),
    ]);
    const view =
      before === undefined || after === undefined
        ? undefined
        : await createMergeView(this.getRootNode() as ShadowRoot, path, before, after);
    this.shown?.destroy();
    this.shown = view;
    return { earlier, dom: view?.dom };
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.shown?.destroy();
  }

  private renderComparison(earlier: Version | undefined, dom: HTMLElement | undefined) {
    const nameOf = ({ path, rev }: Version) => `${path} at ${shortHash(rev)}`;
    const before = earlier ? this.link({ view: 'file', ...earlier }, nameOf(earlier)) : 'The file is new.';
    const after = nameOf({ path: this.path, rev: this.route.rev ?? 'tip' });
    return html`<section class="card sides">
      <header><span>${before}</span><span>${after}</span></header>
      ${dom ?? html`<p class="remark">A binary file has no lines to compare.</p>`}
    </section>`;
  }

  override render() {
    const comparison = whenReady(this.comparison, ({ earlier, dom }) => this.renderComparison(earlier, dom));
    return html`${this.fileHeading()}${comparison}`;
  }
}
