/** The playground's screen. */
import xterm from '@xterm/xterm/css/xterm.css?inline';
import { html, LitElement, nothing, unsafeCSS } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { RepoQueries } from '../../../src/index';
import { goWithout } from '../../failures';
import base from '../../styles/base.css?inline';
import code from '../../styles/code.css?inline';
import layout from '../../styles/playground.css?inline';
import { shortHash } from '../../viewer/format';
import { saveFile } from '../../viewer/site';
import { damageNotice, failure, storageWarning } from '../../viewer/view';
import type { Session } from '../session';
import { shareLink } from '../share';
import { abbreviate, HOME, nameOf } from '../shell/paths';
import { repositoryAround, type RepositoryState } from '../workspace';
import { conflictIn, renderFile, renderRequest } from './file-panel';

const NOTHING_YET = html`<p class="remark">There is no repository yet. Make one with <code>hg init project</code>.</p>`;

function renderLegend() {
  const ring = html`<span><i class="ring"></i>working parent</span>`;
  const dots = ['public', 'draft', 'secret'].map((phase) => html`<span><i class="dot ${phase}"></i>${phase}</span>`);
  return html`<p class="legend" aria-hidden="true">${ring}${dots}<span>Choose a changeset to look inside.</span></p>`;
}

export class Workbench extends LitElement {
  static override styles = [xterm, base, code, layout].map(unsafeCSS);
  static override properties = { session: {}, key: {}, inside: { state: true }, link: { state: true } };
  declare session: Session;
  declare key: string;
  declare private inside: { repo: RepoQueries; node: string } | undefined;
  declare private link: { href: string; isCopied: boolean } | undefined;

  override firstUpdated(): void {
    const { session } = this;
    session.attach(this.renderRoot.querySelector('.screen')!);
    session.addEventListener('change', () => this.requestUpdate());
    session.addEventListener('edit', () => void this.showEditor());
  }

  private async showEditor(): Promise<void> {
    this.inside = undefined;
    this.requestUpdate();
    await this.updateComplete;
    const editor = this.renderRoot.querySelector<LitElement>('hgwasm-editor.main');
    await editor?.updateComplete;
    editor?.focus();
  }

  /** Draws again once the work has ended, with its error if it failed. */
  private readonly act = (work: Promise<unknown>): void => {
    const showTrouble = (error: unknown) => {
      this.session.trouble = error;
    };
    void work.catch(showTrouble).finally(() => this.requestUpdate());
  };

  private readonly closePanel = (): void => {
    const { session } = this;
    session.terminal.focus();
    const closeFile = () => {
      session.file = undefined;
    };
    if (this.inside) this.inside = undefined;
    else this.act(session.perform(closeFile));
  };

  private async share(): Promise<void> {
    const { session, key } = this;
    const href = await session.perform(() => shareLink(session.timeline, key));
    const copying = navigator.clipboard?.writeText(href).then(() => true, goWithout('the clipboard'));
    const isCopied = !!(await copying);
    this.link = { href, isCopied };
  }

  /** The repository that the shell is in, or else the whole home folder. */
  private async download(): Promise<void> {
    const { session } = this;
    const folder = repositoryAround(session.timeline.workspace, session.cwd)?.root ?? HOME;
    const archive = await session.perform(() => session.hg.save(folder));
    saveFile(archive, `${folder === HOME ? 'playground' : nameOf(folder)}.zip`);
  }

  private renderTools() {
    const { session } = this;
    const { timeline } = session;
    const change = (note: string, work: () => Promise<void>) => () =>
      session.perform(() => work().then(() => session.terminal.note(`(${note})`)));
    const undo = change('undone', () => timeline.move(-1));
    const redo = change('redone', () => timeline.move(1));
    const reset = change('back at the start', () => timeline.reset());
    // `aria-disabled`, because a button with `disabled` would lose the keyboard's focus.
    const button = (label: string, work: () => Promise<unknown>, isPossible = true) =>
      html`<button class="small" aria-disabled=${!isPossible} @click=${() => isPossible && this.act(work())}>
        ${label}
      </button>`;
    return html`<div class="tools">
      <slot></slot>
      <div>
        ${button('Undo', undo, timeline.canUndo)} ${button('Redo', redo, timeline.canRedo)} ${button('Reset', reset)}
        ${button('Share', () => this.share())} ${button('Download', () => this.download())}
      </div>
    </div>`;
  }

  private renderLink({ href, isCopied }: NonNullable<typeof this.link>) {
    const selectAll = (event: Event) => (event.target as HTMLInputElement).select();
    const close = () => {
      this.link = undefined;
    };
    const field = html`<input readonly .value=${href} @focus=${selectAll} />`;
    return html`<div class="shared" role="status">
      <label>${isCopied ? 'Copied. ' : ''}This link holds all the files here:${field}</label>
      <button class="small" @click=${close}>Close</button>
    </div>`;
  }

  private renderRepository(repository: RepositoryState) {
    const { session } = this;
    const { root, conflicts, log, refs, status } = repository;
    const isCurrent = repositoryAround(session.timeline.workspace, session.cwd) === repository;
    const offer = ({ path }: { path: string }) =>
      html`<button class="small conflict" @click=${() => this.act(session.openFile(`${root}/${path}`))}>
        Resolve ${path}
      </button>`;
    const conflict = conflicts.find(({ isResolved }) => !isResolved);
    const error = log.error ?? refs?.error ?? status.find((entry) => entry.error)?.error;
    const lookInside = (node: string) => {
      this.inside = { repo: session.hg.repo(root), node };
    };
    return html`<div class="repository ${isCurrent ? 'current' : ''}">
      <header>
        <h2>${abbreviate(root)}</h2>
        ${conflict ? offer(conflict) : nothing}
      </header>
      ${damageNotice({ error })}
      <hgwasm-graph .repository=${repository} .onChoose=${lookInside}></hgwasm-graph>
    </div>`;
  }

  private renderHistory() {
    const { repositories } = this.session.timeline.workspace;
    const graphs = repeat(
      repositories,
      ({ root }) => root,
      (repository) => this.renderRepository(repository),
    );
    return html`<div class="history">
      <div class="repositories">${repositories.length ? graphs : NOTHING_YET}</div>
      ${renderLegend()}
    </div>`;
  }

  private renderFileTree() {
    const { session } = this;
    return html`<hgwasm-file-tree
      role="group"
      aria-label="Files"
      .workspace=${session.timeline.workspace}
      .cwd=${session.cwd}
      .chosen=${session.file?.path}
      .onChoose=${(path: string) => this.act(session.openFile(path))}
    ></hgwasm-file-tree>`;
  }

  private renderPanel() {
    const { session, inside, act, closePanel } = this;
    if (session.request) return renderRequest(session.request);
    if (!inside)
      return (
        session.file &&
        renderFile({ session, act, close: closePanel, redraw: () => this.requestUpdate() }, session.file)
      );
    return html`<header>
        <h2>Inside ${shortHash(inside.node)}</h2>
        <button class="small" @click=${closePanel}>Close</button>
      </header>
      <hgwasm-inside .repo=${inside.repo} .node=${inside.node}></hgwasm-inside>`;
  }

  override render() {
    const { session, link } = this;
    const { lesson, trouble } = session;
    const panel = this.renderPanel();
    const isWide = !session.request && !this.inside && conflictIn(session);
    return html`${this.renderTools()} ${storageWarning(session.hg)} ${link ? this.renderLink(link) : nothing}
      ${trouble ? failure(trouble) : nothing}
      <div class="bench ${lesson ? 'teaches' : ''}">
        ${lesson ? html`<hgwasm-lesson-panel .lesson=${lesson} .met=${session.met}></hgwasm-lesson-panel>` : nothing}
        <div class="work ${panel ? 'with-panel' : ''} ${isWide ? 'wide' : ''}">
          ${this.renderHistory()} ${this.renderFileTree()}
          <div class="console"><div class="screen"></div></div>
          ${panel ? html`<div class="panel">${panel}</div>` : nothing}
        </div>
      </div>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    'hgwasm-workbench': Workbench;
  }
}
