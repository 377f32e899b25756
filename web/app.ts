import { Task } from '@lit/task';
import { html } from 'lit';
import { createHg, type Hg } from '../src/index';
import { addressOf, rootOf } from './home/library';
import { decode, type Route } from './viewer/routes';
import { Site } from './viewer/site';
import { define, Plain, whenReady } from './viewer/view';
import './home/home';
import './viewer/viewer';

/** The app's addresses are `#/` for its home, and `#/repo/NAME/` before a route of the viewer. */
class App extends Plain {
  private readonly engine = new Task(this, { args: () => [], task: () => createHg({ database: 'hgwasm' }) });
  private site: Site | undefined;

  constructor() {
    super();
    addEventListener('hashchange', () => this.requestUpdate());
    addEventListener('keydown', (event) => this.querySelector('hgwasm-viewer')?.handleKey(event));
    addEventListener('dragover', (event) => {
      // Without this the browser would leave the page to show the dropped file.
      event.preventDefault();
      const isWelcome = !!this.home && !!event.dataTransfer?.types.includes('Files');
      this.classList.toggle('dragging', isWelcome);
      if (event.dataTransfer) event.dataTransfer.dropEffect = isWelcome ? 'copy' : 'none';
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

  private renderRepository(hg: Hg, name: string) {
    if (this.site?.name !== name) {
      const site = (this.site = new Site(hg, rootOf(name), name, addressOf(name)));
      site.addEventListener('go', (event) => (location.hash = site.href((event as CustomEvent<Route>).detail)));
    }
    const route = this.site.routeOf(location.hash) ?? { view: 'summary' };
    return html`<hgwasm-viewer .site=${this.site} .route=${route}
      ><a class="brand" href="#/" aria-label="hgwasm"
        ><img src="./icon.svg" alt="" width="24" height="24" /><span>${name}</span></a
      ></hgwasm-viewer
    >`;
  }

  override render() {
    const [, encoded] = /^#\/repo\/([^/]+)/.exec(location.hash) ?? [];
    const name = encoded && decode(encoded);
    document.title = name ? `${name} · hgwasm` : 'hgwasm';
    if (!name) this.site = undefined;
    return html`<main>
      ${whenReady(this.engine, (hg) => (name ? this.renderRepository(hg, name) : html`<hgwasm-home class="home" .hg=${hg}></hgwasm-home>`))}
    </main>`;
  }
}

define('hgwasm-app', App);
