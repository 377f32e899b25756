import { html, nothing } from 'lit';
import { styleMap } from 'lit/directives/style-map.js';
import type { ListedFile } from '../../../src/index';
import { Plain } from '../../viewer/view';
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

interface Listing {
  statuses: Map<string, string>;
  types: Map<string, ListedFile['type']>;
  /** The sorted paths directly inside each folder. */
  children: Map<string, string[]>;
}

function listingOf(workspace: Workspace): Listing {
  const statuses = statusesOf(workspace);
  const types = new Map<string, ListedFile['type']>();
  // Removed and deleted files are shown too, with the folders that they had.
  for (const path of statuses.keys()) {
    types.set(path, 'file');
    for (let folder = folderOf(path); folder; folder = folderOf(folder)) types.set(folder, 'directory');
  }
  for (const { path, type } of workspace.files) if (!/\/\.hg(\/|$)/.test(path)) types.set(path, type);
  const children = new Map<string, string[]>();
  for (const path of [...types.keys()].sort())
    children.set(folderOf(path), [...(children.get(folderOf(path)) ?? []), path]);
  return { statuses, types, children };
}

const indent = (depth: number) => styleMap({ paddingLeft: `${10 + depth * 14}px` });

/** The home folder, with what `hg status` says of each file. */
export class FileTree extends Plain {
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

  private renderFolder(path: string, depth: number, isOpen: boolean) {
    const toggle = () => this.toggle(path, !isOpen);
    return html`<button class="entry folder" style=${indent(depth)} aria-expanded=${isOpen} @click=${toggle}>
      <span>${nameOf(path)}</span>
    </button>`;
  }

  private renderFile(path: string, depth: number, status: string | undefined) {
    const mark = status ? html`<b role="img" aria-label=${status} title=${status}>${MARKS[status]}</b>` : nothing;
    return html`<button
      class="entry ${status ?? ''}"
      style=${indent(depth)}
      aria-current=${path === this.chosen}
      @click=${() => this.onChoose(path)}
    >
      <span>${nameOf(path)}</span>${mark}
    </button>`;
  }

  private renderEntries(listing: Listing, folder: string, depth: number): unknown[] {
    const { statuses, types, children } = listing;
    return (children.get(folder) ?? []).flatMap((path) => {
      if (types.get(path) !== 'directory') return [this.renderFile(path, depth, statuses.get(path))];
      const isOpen = this.toggled.get(path) ?? (types.size < MOST_SHOWN || isWithin(path, this.cwd));
      const inside = isOpen ? this.renderEntries(listing, path, depth + 1) : [];
      return [this.renderFolder(path, depth, isOpen), ...inside];
    });
  }

  override render() {
    return this.renderEntries(listingOf(this.workspace), HOME, 0);
  }
}
