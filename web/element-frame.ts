/** What the public elements share. */
import { css, type CSSResult, unsafeCSS } from 'lit';

/** A box that the element named `content` fills. */
export const frameStyles = (content: string): CSSResult => css`
  :host {
    display: flex;
    flex-direction: column;
    height: 640px;
    overflow: hidden;
    border: 1px solid var(--border);
    border-radius: 8px;
  }
  :host([theme='light']) {
    color-scheme: light;
  }
  :host([theme='dark']) {
    color-scheme: dark;
  }
  ${unsafeCSS(content)} {
    flex: 1;
    min-height: 0;
    color-scheme: inherit;
  }
`;

export function announce(element: HTMLElement, type: string, detail?: unknown): void {
  element.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
}
