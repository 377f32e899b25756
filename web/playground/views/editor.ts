import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { syntaxHighlighting } from '@codemirror/language';
import { unifiedMergeView } from '@codemirror/merge';
import { Compartment, EditorState, type Extension } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { goWithout } from '../../failures';
import { languageOf } from '../../viewer/highlight';
import { Plain } from '../../viewer/view';

/**
 * CodeMirror on one text. It sends `edit` with each change, `save` for Ctrl-S, and `done` for Ctrl-Enter and `dismiss`
 * for Escape.
 */
export class Editor extends Plain {
  static override properties = { name: {}, label: {}, text: {}, base: {} };
  declare name: string;
  declare label: string;
  declare text: string;
  /** Makes it a read-only comparison with this text. */
  declare base: string | undefined;
  private view: EditorView | undefined;

  override focus(): void {
    this.view?.focus();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.view?.destroy();
  }

  private send(type: string, detail?: string): boolean {
    return this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true }));
  }

  private extensions(): Extension {
    const keys = Object.entries({ 'Mod-s': 'save', 'Mod-Enter': 'done', Escape: 'dismiss' }).map(([key, type]) => ({
      key,
      run: () => this.send(type),
    }));
    return [
      // Carriage returns stay in the text, so that saving changes no line endings.
      EditorState.lineSeparator.of('\n'),
      EditorView.contentAttributes.of({ 'aria-label': this.label, tabindex: '0' }),
      EditorView.lineWrapping,
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged && state.sliceDoc() !== this.text) this.send('edit', state.sliceDoc());
      }),
      lineNumbers(),
      syntaxHighlighting(classHighlighter),
      keymap.of([...keys, ...defaultKeymap, ...historyKeymap]),
      this.base === undefined
        ? history()
        : [
            EditorState.readOnly.of(true),
            unifiedMergeView({ original: this.base, mergeControls: false, gutter: false }),
          ],
    ];
  }

  override updated(): void {
    const { view, text } = this;
    if (view) {
      if (view.state.sliceDoc() !== text)
        view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
      return;
    }
    const language = new Compartment();
    const made = new EditorView({ parent: this, doc: text, extensions: [this.extensions(), language.of([])] });
    this.view = made;
    languageOf(this.name)
      .then((support) => support && made.dispatch({ effects: language.reconfigure(support) }))
      .catch(goWithout('highlighting'));
  }
}

declare global {
  interface HTMLElementTagNameMap {
    'hgwasm-editor': Editor;
  }
}
