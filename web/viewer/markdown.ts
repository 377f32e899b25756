/** Renders Markdown from its tokens, so that HTML in it stays text and nothing loads from outside the repository. */
import { html, nothing } from 'lit';
import { html as tagged, unsafeStatic } from 'lit/static-html.js';
import { lexer, type MarkedToken, type Token, type Tokens } from 'marked';
import { isImage } from './image';
import { decode } from './routes';
import type { Site } from './site';

const WRAPPERS: Partial<Record<MarkedToken['type'], string>> = {
  paragraph: 'p',
  blockquote: 'blockquote',
  strong: 'strong',
  em: 'em',
  del: 'del',
  list_item: 'li',
};
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', nbsp: '\u00a0', copy: '©' };

const wrap = (name: string, content: unknown) => tagged`<${unsafeStatic(name)}>${content}</${unsafeStatic(name)}>`;

/** Without a site, only links to the web are made. */
export function renderMarkdown(text: string, site?: Site, rev = '', path = ''): unknown {
  /** Undefined for an address outside the repository. */
  const inRepository = (href: string) => {
    const base = `repository:/${path.split('/').map(encodeURIComponent).join('/')}`;
    const url = URL.canParse(href, base) ? new URL(href, base) : undefined;
    return url?.protocol === 'repository:' && !url.host ? decode(url.pathname.slice(1)) : undefined;
  };
  const link = (href: string, content: unknown) => {
    const target = inRepository(href);
    if (site && target !== undefined) {
      const view = target.endsWith('/') || !target ? 'tree' : 'file';
      return html`<a href=${site.href({ view, rev, path: target.replace(/\/$/, '') })}>${content}</a>`;
    }
    return /^(https?:\/\/|mailto:)/i.test(href)
      ? html`<a href=${href} target="_blank" rel="noopener noreferrer">${content}</a>`
      : content;
  };
  const image = ({ href, text: alt }: Tokens.Image) => {
    const target = inRepository(href);
    if (!site || !target || !isImage(target)) return alt;
    return html`<hgwasm-image .site=${site} .rev=${rev} .path=${target} .alt=${alt}></hgwasm-image>`;
  };
  const tableRow = (row: Tokens.TableCell[], cellName: string) => {
    const cells = row.map((cell) => wrap(cellName, renderTokens(cell.tokens)));
    return wrap('tr', cells);
  };
  const table = ({ header, rows }: Tokens.Table) => {
    const body = rows.map((row) => tableRow(row, 'td'));
    return wrap('table', [wrap('thead', tableRow(header, 'th')), wrap('tbody', body)]);
  };
  const renderTokens = (tokens: Token[]): unknown[] => (tokens as MarkedToken[]).map(renderToken);

  function renderToken(token: MarkedToken): unknown {
    const inner = 'tokens' in token && token.tokens ? renderTokens(token.tokens) : undefined;
    switch (token.type) {
      case 'heading':
        return wrap(`h${Math.min(token.depth + 1, 6)}`, inner);
      case 'code':
        return html`<pre tabindex="0"><code>${token.text}</code></pre>`;
      case 'codespan':
        return wrap('code', token.text);
      case 'list':
        return wrap(token.ordered ? 'ol' : 'ul', renderTokens(token.items));
      case 'table':
        return table(token);
      case 'link':
        return link(token.href, inner);
      case 'image':
        return image(token);
      case 'hr':
        return html`<hr />`;
      case 'br':
        return html`<br />`;
      case 'space':
      case 'def':
        return nothing;
      case 'text':
      case 'escape':
        return inner ?? token.text.replace(/&(\w+);/g, (whole, name: string) => ENTITIES[name] ?? whole);
      default:
        return WRAPPERS[token.type] ? wrap(WRAPPERS[token.type]!, inner) : token.raw;
    }
  }
  return renderTokens(lexer(text));
}
