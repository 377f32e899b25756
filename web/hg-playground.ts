import { css, html, LitElement, type PropertyValues, unsafeCSS } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { HgError } from '../src/index';
import type * as Public from './elements-on-server';
import { announce, frameStyles } from './element-frame';
import { parseLink } from './playground/link';
import type { Session } from './playground/session';
import base from './styles/base.css?inline';
import { failure } from './viewer/view';

/** The names under which the page's playgrounds store their work. */
const keysInUse = new Set<string>();

function claimKey(wanted: string): string {
  let key = wanted;
  for (let number = 2; keysInUse.has(key); number++) key = `${wanted} ${number}`;
  keysInUse.add(key);
  return key;
}

/**
 * A terminal, files and a live graph on the real engine. `docs/lessons.md` has the attributes.
 *
 * @example
 * <hg-playground lesson="first-commit"></hg-playground>
 */
export class HgPlayground extends LitElement implements Public.HgPlayground {
  static override styles = [
    unsafeCSS(base),
    frameStyles('hgwasm-workbench'),
    css`
      :host {
        height: 720px;
      }
    `,
  ];

  static override properties = {
    lesson: {},
    name: {},
    copy: { attribute: false },
    theme: { reflect: true },
    session: { state: true },
    error: { state: true },
  };

  declare lesson: string | undefined;
  declare name: string | undefined;
  declare copy: Public.Copy | undefined;
  declare theme: 'light' | 'dark' | undefined;
  declare private session: Session | undefined;
  declare private error: unknown;
  private key: string | undefined;
  private payload: string | undefined;
  private opening: Promise<Session> | undefined;
  private closing: Promise<unknown> = Promise.resolve();

  /** Runs a shell line as if it were typed. */
  async exec(line: string): Promise<Public.ExecResult> {
    if (this.isConnected) await this.updateComplete;
    if (!this.opening) throw new HgError('CLOSED', 'this playground is not on a page');
    return (await this.opening).exec(line);
  }

  /** Whether the lesson's goals are all met. */
  get solved(): boolean {
    return !!this.session?.lesson && this.session.met.every(Boolean);
  }

  override focus(): void {
    this.session?.terminal.focus();
  }

  private get link() {
    const link = parseLink(location.hash);
    return link?.key === this.key ? link : undefined;
  }

  private readonly followLink = () => {
    if (this.link && this.link.payload !== this.payload) this.open();
  };

  override connectedCallback(): void {
    super.connectedCallback();
    addEventListener('hashchange', this.followLink);
    if (this.hasUpdated) this.open();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    removeEventListener('hashchange', this.followLink);
    this.close();
  }

  override willUpdate(changed: PropertyValues): void {
    if (this.isConnected && (changed.has('lesson') || changed.has('name') || !this.hasUpdated)) this.open();
  }

  private async closeOnceOpen(opening: Promise<Session>): Promise<void> {
    // `open` reports a failure to open.
    const [opened] = await Promise.allSettled([opening]);
    if (opened.status === 'rejected') return;
    await opened.value.close().catch((error: unknown) => announce(this, 'hg-error', error));
  }

  private close(): void {
    keysInUse.delete(this.key!);
    if (this.opening) this.closing = this.closeOnceOpen(this.opening);
    this.opening = undefined;
    this.session = undefined;
    this.error = undefined;
    this.key = undefined;
  }

  private open(): void {
    this.close();
    const key = claimKey(this.name || this.id || this.lesson || 'sandbox');
    this.key = key;
    const { lesson, copy, link, closing } = this;
    this.payload = link?.payload;
    const start = async () => {
      const [{ startSession }] = await Promise.all([import('./playground/start'), closing]);
      const session = await startSession(key, { lesson, copy, link });
      if (this.opening === opening) await this.show(session);
      return session;
    };
    const opening: Promise<Session> = start();
    this.opening = opening;
    opening.catch((error: unknown) => {
      if (this.opening !== opening) return;
      this.error = error;
      announce(this, 'hg-error', error);
    });
  }

  private async show(session: Session): Promise<void> {
    this.session = session;
    let wasSolved = this.solved;
    session.addEventListener('change', () => {
      if (this.solved && !wasSolved) announce(this, 'hg-solved');
      wasSolved = this.solved;
    });
    await this.updateComplete;
    await this.renderRoot.querySelector('hgwasm-workbench')?.updateComplete;
    announce(this, 'hg-ready');
  }

  override render() {
    const { session, error } = this;
    if (error)
      return html`<p class="remark"><slot></slot></p>
        ${failure(error)}
        <p class="remark"><button class="small" @click=${() => this.open()}>Try again</button></p>`;
    if (!session) return html`<p class="waiting" role="status">Setting up the playground…</p>`;
    const slots = html`<slot></slot><slot name="solved" slot="solved"></slot>`;
    return keyed(session, html`<hgwasm-workbench .session=${session} .key=${this.key!}>${slots}</hgwasm-workbench>`);
  }
}
