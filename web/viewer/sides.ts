import { Task } from '@lit/task';
import { html } from 'lit';
import { shortHash } from './format';
import { PathView } from './path-view';
import { whenReady } from './view';

interface Version {
  rev: string;
  path: string;
}

/** A file beside an earlier version: that of `base`, or else the one before its last change. */
export class SidesView extends PathView {
  private shown: { destroy(): void } | undefined;

  private readonly comparison = new Task(this, {
    args: () => [this.site, this.route.rev, this.route.base, this.path],
    task: () => this.site.track(this.compare()),
  });

  private async earlier(): Promise<Version | undefined> {
    const { site, path } = this;
    const { rev, base } = this.route;
    if (!base) {
      const [, before] = (await site.repo.fileLog({ rev, path, limit: 2 })).items;
      return before && { rev: before.node, path: before.path };
    }
    const diff = (await site.repo.diff({ rev, base, paths: [path], maxBytes: 0 })).items[0];
    // A diff of one path shows a renamed file as added. The whole diff tells its source.
    const renamed =
      diff?.status === 'added'
        ? (await site.repo.diff({ rev, base, maxBytes: 0, limit: Infinity })).items.find((other) => other.path === path)
        : diff;
    return renamed?.status === 'added' ? undefined : { rev: base, path: renamed?.oldPath ?? path };
  }

  private async compare() {
    const { site, path, route } = this;
    const earlier = await this.earlier();
    const read = async (query?: { rev?: string; path: string }) =>
      query ? (await site.repo.file({ ...query, textOnly: true, encoding: site.encoding })).text : '';
    const [before, after, { createMergeView }] = await Promise.all([
      read(earlier),
      read({ rev: route.rev, path }),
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
