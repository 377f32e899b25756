// Finds the examples in Markdown pages, and runs them.

const AsyncFunction = (async () => {}).constructor;

/** A statement starts at the margin. Its further lines are indented, or close a bracket. */
const STATEMENT = String.raw`^([^\s/)\]}].*(?:\n[ )\]}].*)*?);`;
/** `// => value` follows on the same line or the next, and goes on in the comment lines below. */
const SHOWN_VALUE = String.raw`\s// => (.*(?:\n//(?! =>).*)*)`;
const CHECKED_STATEMENT = new RegExp(STATEMENT + SHOWN_VALUE, 'gm');

/** The page's parts, each from one heading to the next. */
export function sectionsOf(markdown) {
  return markdown
    .split(/^#+ /m)
    .map((text) => ({
      title: text.split('\n')[0].replaceAll('`', ''),
      text,
      examples: Array.from(text.matchAll(/^```js\n([^]*?)^```/gm), ([, code]) => code),
    }));
}

export function countShownValues(code) {
  return code.split('// =>').length - 1;
}

/**
 * Runs an example with the variables of `scope`, and `library` as what it imports. Each value that it shows goes to
 * `check(actual, shown)`. Resolves to the example's own variables that are named in `wanted`.
 */
export function runExample(code, { library, scope = {}, check, wanted = [] }) {
  const body = code
    .replace(/^import (\{.*\}) from 'hgwasm';$/gm, 'const $1 = library;')
    .replace(CHECKED_STATEMENT, (_, expression, shown) => `check(${expression}, ${shown.replace(/^\/\//gm, '')});`);
  const variables = { ...scope, library, check };
  const run = new AsyncFunction(...Object.keys(variables), `'use strict';\n${body}\nreturn { ${wanted.join(', ')} };`);
  return run(...Object.values(variables));
}
