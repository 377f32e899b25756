import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { createHg, type Hg, type RepoQueries } from '../src/index';
import { rootOf } from './library';
import { hrefOf, parseRoute, type RepositoryRoute } from './routes';
import './views/changeset';
import './views/history-list';
import './views/home';
import type { HomeView } from './views/home';
import { View, whenReady } from './views/view';

class App extends View {
  private readonly engine = new Task(this, { args: () => [], task: () => createHg({ database: 'hgwasm' }) });
  private open: { name: string; repo: RepoQueries } | undefined;

  constructor() {
    super();
    addEventListener('hashchange', () => this.requestUpdate());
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

  private get home(): HomeView | null {
    return this.querySelector('hgwasm-home');
  }

  private renderRepository(hg: Hg, route: RepositoryRoute) {
    const { name, rev, view } = route;
    if (this.open?.name !== name) this.open = { name, repo: hg.repo(rootOf(name)) };
    const { repo } = this.open;
    return keyed(
      name,
      html`
        <main class="repository ${view === 'history' ? 'shows-list' : 'shows-detail'}">
          <hgwasm-history-list .repo=${repo} .name=${name} .selected=${rev}></hgwasm-history-list>
          <hgwasm-changeset .repo=${repo} .route=${route}></hgwasm-changeset>
        </main>
      `,
    );
  }

  override render() {
    const route = parseRoute(location.hash);
    document.title = route ? `${route.name} · hgwasm` : 'hgwasm';
    if (!route) this.open = undefined;
    return html`
      <header class="bar">
        <a class="brand" href="#/"><img src="./icon.svg" alt="" width="24" height="24" />hgwasm</a>
        ${route ? html`<span aria-hidden="true">/</span><a href=${hrefOf({ name: route.name, view: 'history' })}>${route.name}</a>` : nothing}
      </header>
      ${whenReady(this.engine, (hg) => (route ? this.renderRepository(hg, route) : html`<main class="home"><hgwasm-home .hg=${hg}></hgwasm-home></main>`))}
    `;
  }
}

customElements.define('hgwasm-app', App);
