/** How one changeset is stored and named. */
import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { RepoQueries, StoredRevision } from '../../../src/index';
import { counted, formatSize } from '../../viewer/format';
import { failure, Plain, whenReady } from '../../viewer/view';
import { showControls } from '../control-characters';

const MOST_BYTES = 20_000;
const MOST_FILES = 30;
const MOST_LINKS = 12;

const MEANINGS = {
  changeset: 'It names its manifest, then the user, the date, the changed files and the description.',
  manifest: 'It lists every file, each with the name of a file revision.',
  file: 'A file revision is the content. A copy has its source before that.',
};

function renderChain({ chain }: StoredRevision) {
  const link = ({ rev, storedSize }: StoredRevision['chain'][0], at: number) =>
    html`<li>${at ? 'delta' : 'full text'} <b>${rev}</b> · ${formatSize(storedSize)}</li>`;
  const links = chain.map(link);
  const hidden = links.length - MOST_LINKS;
  return html`<ol class="chain">
    ${hidden > 0 ? links.toSpliced(1, hidden, html`<li>${counted(hidden, 'more delta')}</li>`) : links}
  </ol>`;
}

function renderRevision(title: string, meaning: string, revision: StoredRevision, isOpen = false) {
  const { revlog, rev, node, hashedParents, text, size, error } = revision;
  if (error) return failure({ message: error, code: 'CORRUPT' });
  const hashed = `  ${hashedParents[0]}\n+ ${hashedParents[1]}\n+ the text, ${counted(size, 'byte')}\n`;
  return html`<details ?open=${isOpen}>
    <summary>${title} <span class="note">revision ${rev} of ${revlog}.i</span></summary>
    <p>${meaning}</p>
    <pre class="raw">${showControls(text).replaceAll('\r', '␍')}${size > MOST_BYTES ? '…' : nothing}</pre>
    <p>
      Its name is the SHA-1 of two parents, the smaller first and 20 bytes each, and then of that text. Zeros stand for
      no parent.
    </p>
    <pre class="hash">${hashed}= <b>${node}</b></pre>
    <p>The text is rebuilt from this delta chain:</p>
    ${renderChain(revision)}
  </details>`;
}

export class Inside extends Plain {
  static override properties = { repo: {}, node: {} };
  declare repo: RepoQueries;
  declare node: string;

  private readonly internals = new Task(this, {
    args: () => [this.repo, this.node] as const,
    task: ([repo, rev]) => repo.internals({ rev, maxBytes: MOST_BYTES, limit: MOST_FILES }),
  });

  override render() {
    return whenReady(this.internals, ({ changeset, manifest, files }) => [
      renderRevision('Changeset', MEANINGS.changeset, changeset, true),
      renderRevision('Manifest', MEANINGS.manifest, manifest),
      files.items.map((file) => renderRevision(file.revlog.replace('data/', ''), MEANINGS.file, file)),
      files.total > MOST_FILES
        ? html`<p class="remark">${counted(files.total - MOST_FILES, 'more file')}</p>`
        : nothing,
    ]);
  }
}
