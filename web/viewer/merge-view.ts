/** Two texts beside each other, through CodeMirror. Loaded on first use. */
import { syntaxHighlighting } from '@codemirror/language';
import { MergeView } from '@codemirror/merge';
import { EditorState } from '@codemirror/state';
import { EditorView, lineNumbers } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { goWithout } from '../failures';
import { languageOf } from './highlight';

export async function createMergeView(
  root: ShadowRoot,
  path: string,
  before: string,
  after: string,
): Promise<MergeView> {
  const language = await languageOf(path).catch(goWithout('highlighting'));
  const side = (doc: string, label: string) => ({
    doc,
    extensions: [
      lineNumbers(),
      EditorState.readOnly.of(true),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': label }),
      syntaxHighlighting(classHighlighter),
      language ?? [],
    ],
  });
  return new MergeView({
    root,
    a: side(before, 'Before'),
    b: side(after, 'After'),
    collapseUnchanged: { margin: 4, minSize: 6 },
    diffConfig: { scanLimit: 2000, timeout: 40 },
  });
}
