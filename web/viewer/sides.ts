import { Task } from '@lit/task';
import { html } from 'lit';
import { shortHash } from './format';
import { PathView } from './path-view';
import { define, whenReady } from './view';

/** A file beside an earlier version: that of `base`, or else the one before its last change. */
class SidesView extends PathView {
  private shown: { destroy(): void } | undefined;

  private readonly comparison = new Task(this, {
    args: () => [this.site, this.route.rev, this.route.base, this.path],
    task: () => this.site.track(this.compare()),
  });

  private async earlier(): Promise<{ rev: string; path: string } | undefined> {
    const { site, path } = this;
    const { rev, base } = this.route;
    if (!base) {
      const [, before] = (await site.repo.fileLog({ rev, path, limit: 2 })).items;
      return before && { rev: before.node, path: before.path };
    }
    const diff = (await site.repo.diff({ rev, base, paths: [path], maxBytes: 0 })).items[0];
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

  override render() {
    return html`${this.fileHeading()}${whenReady(
      this.comparison,
      ({ earlier, dom }) =>
        html`<section class="card sides">
          <header>
            <span
              >${earlier ? this.link({ view: 'file', ...earlier }, `${earlier.path} at ${shortHash(earlier.rev)}`) : 'The file is new.'}</span
            ><span>${this.path} at ${shortHash(this.route.rev ?? 'tip')}</span>
          </header>
          ${dom ?? html`<p class="remark">A binary file has no lines to compare.</p>`}
        </section>`,
    )}`;
  }
}

define('hgwasm-sides', SidesView);
