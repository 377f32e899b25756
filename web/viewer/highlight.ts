/** Syntax highlighting through CodeMirror's parsers. Loaded on first use, as is each language. */
import { LanguageDescription, type LanguageSupport } from '@codemirror/language';
import { languages } from '@codemirror/language-data';
import { classHighlighter, highlightCode } from '@lezer/highlight';
import type { Token } from './code';

const SLICE_MS = 12;
const STEP = 20_000;

export async function languageOf(path: string): Promise<LanguageSupport | undefined> {
  return LanguageDescription.matchFilename(languages, path.split('/').at(-1)!)?.load();
}

/** Works in slices, so that the page stays responsive. */
export async function highlightLines(path: string, text: string): Promise<Token[][] | undefined> {
  const parse = (await languageOf(path))?.language.parser.startParse(text);
  if (!parse) return undefined;
  let resumed = 0;
  const yieldToPage = async () => {
    await new Promise((resolve) => setTimeout(resolve));
    resumed = performance.now();
  };
  let tree = parse.advance();
  while (!tree) {
    if (performance.now() - resumed > SLICE_MS) await yieldToPage();
    tree = parse.advance();
  }

  const lines: Token[][] = [[]];
  for (let from = 0; from < text.length; from += STEP) {
    highlightCode(
      text,
      tree,
      classHighlighter,
      (part, kind) => lines.at(-1)!.push([part, kind]),
      () => lines.push([]),
      from,
      Math.min(from + STEP, text.length),
    );
    if (performance.now() - resumed > SLICE_MS) await yieldToPage();
  }
  return lines;
}
