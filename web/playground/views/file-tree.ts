import { html, nothing } from 'lit';
import { styleMap } from 'lit/directives/style-map.js';
import type { ListedFile } from '../../../src/index';
import { define, Plain } from '../../viewer/view';
import { HOME, isWithin, nameOf } from '../shell/paths';
import type { Workspace } from '../workspace';

const MARKS: Record<string, string> = {
  modified: 'M',
  added: 'A',
  removed: 'R',
  deleted: '!',
  unknown: '?',
  ignored: 'I',
  unresolved: 'U',
};
/** With more files than this, folders start closed. */
const MOST_SHOWN = 150;

const folderOf = (path: string) => path.slice(0, path.lastIndexOf('/'));

function statusesOf({ repositories }: Workspace): Map<string, string> {
  return new Map(
    repositories.flatMap(({ root, status, conflicts }): [string, string][] => [
      ...status.map((entry): [string, string] => [`${root}/${entry.path}`, entry.status]),
      ...conflicts
        .filter(({ isResolved }) => !isResolved)
        .map(({ path }): [string, string] => [`${root}/${path}`, 'unresolved']),
    ]),
  );
}

/** The home folder, with what `hg status` says of each file. */
class FileTree extends Plain {
  static override properties = { workspace: {}, cwd: {}, chosen: {}, onChoose: {} };
  declare workspace: Workspace;
  declare cwd: string;
  declare chosen: string | undefined;
  declare onChoose: (path: string) => void;
  private readonly toggled = new Map<string, boolean>();

  private toggle(path: string, isOpen: boolean): void {
    this.toggled.set(path, isOpen);
    this.requestUpdate();
  }

  override render() {
    const statuses = statusesOf(this.workspace);
    const types = new Map<string, ListedFile['type']>();
    // Removed and deleted files are shown too, with the folders that they had.
    for (const path of statuses.keys()) {
      types.set(path, 'file');
      for (let folder = folderOf(path); folder; folder = folderOf(folder)) types.set(folder, 'directory');
    }
    for (const { path, type } of this.workspace.files) if (!/\/\.hg(\/|$)/.test(path)) types.set(path, type);
    const children = new Map<string, string[]>();
    for (const path of [...types.keys()].sort())
      children.set(folderOf(path), [...(children.get(folderOf(path)) ?? []), path]);

    const rows = (folder: string, depth: number): unknown[] =>
      (children.get(folder) ?? []).flatMap((path) => {
        const indent = styleMap({ paddingLeft: `${10 + depth * 14}px` });
        if (types.get(path) === 'directory') {
          const isOpen = this.toggled.get(path) ?? (types.size < MOST_SHOWN || isWithin(path, this.cwd));
          return [
            html`<button
              class="entry folder"
              style=${indent}
              aria-expanded=${isOpen}
              @click=${() => this.toggle(path, !isOpen)}
            >
              <span>${nameOf(path)}</span>
            </button>`,
            ...(isOpen ? rows(path, depth + 1) : []),
          ];
        }
        const status = statuses.get(path);
        return html`<button
          class="entry ${status ?? ''}"
          style=${indent}
          aria-current=${path === this.chosen}
          @click=${() => this.onChoose(path)}
        >
          <span>${nameOf(path)}</span
          >${status ? html`<b role="img" aria-label=${status} title=${status}>${MARKS[status]}</b>` : nothing}
        </button>`;
      });
    return rows(HOME, 0);
  }
}

define('hgwasm-file-tree', FileTree);
