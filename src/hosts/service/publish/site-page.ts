/** The page of a published site. It has no inline script or style, so that a strict policy allows it. */
import { type Bytes, toBytes, toByteString } from '../../../foundation/base/bytes';
import { dirname, joinPath, normalizePath } from '../../../foundation/base/paths';
import type { ByteString } from '../../../foundation/base/types';
import { PAGE_SCRIPT, serviceWorkerScript } from './page-scripts';

const ENTRY = 'elements.js';
const STATIC_IMPORT = /\b(?:from|import)\s*["'](\.\.?\/[\w./-]+\.js)["']/g;

const escapeHtml = (text: ByteString) => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** The modules that the entry imports statically, at any depth. */
function firstModules(code: ReadonlyMap<ByteString, Bytes>): ByteString[] {
  const found = new Set([ENTRY]);
  for (const importer of found)
    for (const [, path] of toByteString(code.get(importer)!).matchAll(STATIC_IMPORT)) {
      const name = normalizePath(joinPath(dirname(importer), path!));
      if (code.has(name)) found.add(name);
    }
  return [...found].slice(1);
}

/**
 * These show only while the element is not defined. Without its final slash, an address leads every relative link
 * astray, so no script runs and the style sheet that hides the first sentence is missing.
 */
const EXPLANATIONS = [
  `<p id="no-slash">To see this history, add a slash to the end of the page's address.</p>`,
  '<noscript><p>This page needs JavaScript to show the history.</p></noscript>',
  '<p id="on-disk" hidden>This page needs a web server to show the history. In its folder, run',
  '<code>python3 -m http.server --bind 127.0.0.1</code> and open the address that it prints.</p>',
  `<p id="no-code" hidden>The history cannot be shown, as the page's code did not load. Reload the page. If that does`,
  'not help, check that the browser is current, and that the host serves <code>elements.js</code> and',
  '<code>assets/</code> as JavaScript.</p>',
].join('\n');

const page = (title: ByteString, preloads: ByteString[]) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="hgwasm">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="site.css">
<script defer src="site.js"></script>
<script type="module" src="${ENTRY}"></script>
${preloads.map((name) => `<link rel="modulepreload" href="${name}">\n`).join('')}<main>
<hg-history src="./repo/" name="${escapeHtml(title)}" routing="hash">
${EXPLANATIONS}
</hg-history>
</main>
`;

const STYLE = `:root { color-scheme: light dark; }
body { margin: 0; }
hg-history { height: 100dvh; border: 0; border-radius: 0; }
hg-history p { max-width: 36em; margin: 3em auto; padding: 0 1em; font: 1rem/1.5 system-ui, sans-serif; }
#no-slash { display: none; }
`;

/** `code` has the package's files in the site. */
export function sitePage(title: ByteString, code: ReadonlyMap<ByteString, Bytes>): Map<string, Bytes> {
  const files = {
    'index.html': page(title, firstModules(code)),
    'site.css': STYLE,
    'site.js': PAGE_SCRIPT,
    'offline.js': serviceWorkerScript([...code.keys()].filter((name) => name !== ENTRY)),
  };
  return new Map(Object.entries(files).map(([name, text]) => [name, toBytes(text)]));
}
