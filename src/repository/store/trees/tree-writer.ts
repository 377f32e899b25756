/** Stores the listings that a changeset changes. Every choice here decides a hash. */
import { type Bytes, equalBytes, toBytes } from '../../../foundation/base/bytes';
import { byKey, getOrAdd } from '../../../foundation/base/collections';
import { splitOnce } from '../../../foundation/base/strings';
import { type ByteString, type NodeId, NULL_NODE, type RepoPath, type Rev } from '../../../foundation/base/types';
import type { Journal } from '../journal';
import { FOLDER_FLAG, isFolderEntry, Manifest, type ManifestEntry } from '../manifest';
import { addRevision } from '../revlog-writer';
import type { Store } from '../store';

type Version = Omit<ManifestEntry, 'path'>;
/** By path from some folder. Undefined is a removal. */
export type Edits = ReadonlyMap<RepoPath, Version | undefined>;
/** A folder's node in each parent, which is null where the parent lacks the folder. */
type Parents = [NodeId, NodeId];

interface Listing {
  /** In a flat manifest, these are paths. */
  files: Map<RepoPath, Version>;
  folders: Map<ByteString, NodeId>;
}

/** Sorted by name alone, so the folder `a` comes before the file `a.txt`, unlike in a flat manifest. */
function formatListing({ files, folders }: Listing): Bytes {
  const lines = [
    ...Array.from(folders, ([name, node]): [ByteString, ByteString] => [name, node + FOLDER_FLAG]),
    ...Array.from(files, ([name, { node, flags }]): [ByteString, ByteString] => [name, node + flags]),
  ];
  return toBytes(
    lines
      .sort(byKey)
      .map(([name, rest]) => `${name}\0${rest}\n`)
      .join(''),
  );
}

export class TreeWriter {
  constructor(
    private readonly store: Store,
    private readonly journal: Journal,
    private readonly link: Rev,
  ) {}

  /** Unlike a subfolder, the root gets a new revision even if it is empty or equals a parent's. */
  writeRoot(edits: Edits, parents: Parents): NodeId {
    return this.add('', this.editedText('', edits, parents), parents);
  }

  /** Undefined if the folder is left empty. */
  private writeSubfolder(folder: RepoPath, edits: Edits, parents: Parents): NodeId | undefined {
    const text = this.editedText(folder, edits, parents);
    if (!text.length) return undefined;
    return parents.find((node) => equalBytes(this.textOf(folder, node), text)) ?? this.add(folder, text, parents);
  }

  /** Stores the subfolders that change on the way. */
  private editedText(folder: RepoPath, edits: Edits, [first, second]: Parents): Bytes {
    const { files: before, folders } = this.listingOf(folder, first);
    const files = new Map<ByteString, Version>();
    const editsBelow = new Map<ByteString, Map<RepoPath, Version | undefined>>();
    // The paths of a flat parent go down as edits too, which turns it into a tree.
    for (const [path, version] of new Map([...before, ...edits])) {
      const [name, rest] = splitOnce(path, '/');
      if (rest !== undefined) getOrAdd(editsBelow, name, () => new Map()).set(rest, version);
      else if (version) files.set(name, version);
    }
    const otherFolders = this.listingOf(folder, second).folders;
    for (const [name, ownEdits] of editsBelow) {
      const parents: Parents = [folders.get(name) ?? NULL_NODE, otherFolders.get(name) ?? NULL_NODE];
      const node = this.writeSubfolder(`${folder}${name}/`, ownEdits, parents);
      if (node) folders.set(name, node);
      else folders.delete(name);
    }
    return formatListing({ files, folders });
  }

  private textOf(folder: RepoPath, node: NodeId): Bytes {
    const log = this.store.folderLog(folder);
    return log.read(log.rev(node));
  }

  private listingOf(folder: RepoPath, node: NodeId): Listing {
    const listing: Listing = { files: new Map(), folders: new Map() };
    for (const entry of new Manifest(this.textOf(folder, node)).entries()) {
      if (isFolderEntry(entry)) listing.folders.set(entry.path, entry.node);
      else listing.files.set(entry.path, entry);
    }
    return listing;
  }

  private add(folder: RepoPath, text: Bytes, parents: Parents): NodeId {
    const log = this.store.folderLog(folder);
    // A subfolder that only the second parent has descends from it as from a first.
    const [p1 = NULL_NODE, p2 = NULL_NODE] = folder ? parents.filter((node) => node !== NULL_NODE) : parents;
    return log.index.node(addRevision(log, this.journal, { text, p1: log.rev(p1), p2: log.rev(p2), link: this.link }));
  }
}
