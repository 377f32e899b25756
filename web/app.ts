/** The entry point of the app. */
import { Task } from '@lit/task';
import { html } from 'lit';
import { createHg, type Hg } from '../src/index';
import { define } from './define';
import { HgPlayground } from './hg-playground';
import { HomeView } from './home/home';
import { playgroundAddress, renderLessonList, renderPlayground } from './home/learn';
import { addressOf, rootOf, stateOf } from './home/library';
import { parseLink } from './playground/link';
import { defineViewerElements } from './viewer/elements';
import { decode, type Route } from './viewer/routes';
import { Site } from './viewer/site';
import { Plain, whenReady } from './viewer/view';

/** The app's addresses are `#/` for its home, `#/repo/NAME/` before a route of the viewer, and `#/playground/KEY`. */
class App extends Plain {
  private readonly engine = new Task(this, {
    args: () => [],
    task: () => createHg({ database: 'hgwasm' }),
    onComplete: (hg) => hg.watch(() => void this.followChange(hg)),
  });
  /** The open repository's `stateOf` when its views were drawn. They are drawn again once it differs. */
  private shownState: Promise<string> | undefined;
  private site: Site | undefined;

  constructor() {
    super();
    addEventListener('hashchange', () => this.requestUpdate());
    addEventListener('keydown', (event) => this.querySelector('hgwasm-viewer')?.handleKey(event));
    addEventListener('dragover', (event) => {
      // Without this the browser would leave the page to show the dropped file.
      event.preventDefault();
      const acceptsDrop = !!this.home && !!event.dataTransfer?.types.includes('Files');
      this.classList.toggle('dragging', acceptsDrop);
      if (event.dataTransfer) event.dataTransfer.dropEffect = acceptsDrop ? 'copy' : 'none';
    });
    addEventListener('dragleave', () => this.classList.remove('dragging'));
    addEventListener('drop', (event) => {
      event.preventDefault();
      this.classList.remove('dragging');
      if (event.dataTransfer?.types.includes('Files')) void this.home?.load(event.dataTransfer);
    });
  }

  private get home() {
    return this.querySelector('hgwasm-home');
  }

  private async followChange(hg: Hg): Promise<void> {
    const { site, shownState } = this;
    this.home?.refresh();
    if (!site || (await stateOf(hg, site.name)) === (await shownState) || this.site !== site) return;
    this.site = undefined;
    this.requestUpdate();
  }

  private openSite(hg: Hg, name: string): Site {
    const site = new Site(hg, rootOf(name), name, addressOf(name));
    this.shownState = stateOf(hg, name);
    site.addEventListener('go', (event) => {
      location.hash = site.href((event as CustomEvent<Route>).detail);
    });
    return site;
  }

  private renderRepository(hg: Hg, name: string) {
    if (this.site?.name !== name) this.site = this.openSite(hg, name);
    const route = this.site.routeOf(location.hash) ?? { view: 'summary' };
    const icon = html`<img src="./icon.svg" alt="" width="24" height="24" />`;
    const label = `${name}, back to all repositories`;
    const brand = html`<a class="brand" href="#/" aria-label=${label}>${icon}<span>${name}</span></a>`;
    const play = html`<a slot="tools" class="small" href=${playgroundAddress(`copy/${name}`)}>Play with a copy</a>`;
    return html`<hgwasm-viewer .site=${this.site} .route=${route}>${brand}${play}</hgwasm-viewer>`;
  }

  private renderOther(hg: Hg) {
    const [isPlayground, encoded = ''] = /^#\/playground(?:\/(.*))?$/.exec(location.hash) ?? [];
    const key = parseLink(location.hash)?.key ?? decode(encoded);
    if (key) return renderPlayground(hg, key);
    return isPlayground ? renderLessonList() : html`<hgwasm-home class="home" .hg=${hg}></hgwasm-home>`;
  }

  override render() {
    const [, encoded] = /^#\/repo\/([^/]+)/.exec(location.hash) ?? [];
    const name = encoded && decode(encoded);
    document.title = name ? `${name} · hgwasm` : 'hgwasm';
    if (!name) this.site = undefined;
    return html`<main>
      ${whenReady(this.engine, (hg) => (name ? this.renderRepository(hg, name) : this.renderOther(hg)))}
    </main>`;
  }
}

defineViewerElements();
define('hg-playground', HgPlayground);
define('hgwasm-home', HomeView);
define('hgwasm-app', App);
