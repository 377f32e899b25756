import { HgError } from '../../../foundation/base/errors';
import { asNode, type ByteString, type NodeId } from '../../../foundation/base/types';
import { Repository } from '../../../repository/repository';
import type { Part } from '../bundle/container';

/** What is asked of a peer when changesets are fetched. */
export interface Wish {
  heads: NodeId[];
  /** The asker has these and their ancestors. */
  common: NodeId[];
  markers?: boolean;
  /** Whether the answer counts as a listing of bookmarks, for the peer's hooks. */
  listsBookmarks?: boolean;
}

export type Namespace = 'bookmarks' | 'phases' | 'namespaces';

export interface KeyChange {
  /** A bookmark's name, in the user's encoding. */
  key: ByteString;
  /** Empty where the bookmark does not exist. */
  old: NodeId | '';
  new: NodeId | '';
}

/** A change to one key of any namespace. */
export interface KeySetting {
  namespace: ByteString;
  key: ByteString;
  old: ByteString;
  new: ByteString;
}

/** A push, which the peer takes whole if it can. */
export interface Delivery {
  /** Missing if there are no changesets to send. */
  changegroup?: (version: string) => Part;
  /** The heads that the peer must still have. Missing if the push is forced. */
  expectedHeads?: NodeId[];
  /** These and their ancestors become public. */
  published: NodeId[];
  markers: Part[];
  bookmarks: KeyChange[];
  variables: Record<string, ByteString>;
}

/** Another repository. It never shows its secret or hidden changesets. */
export interface Peer {
  /** As messages and hooks name it, with no password. */
  readonly url: ByteString;
  /** Set if its changesets can be read directly. */
  readonly readable?: Repository;
  readonly isWritable: boolean;
  /** Set for a server that knows only bundles of version 1. */
  readonly lacksBundle2?: boolean;
  /** Set for a server that would have clones take its stream. */
  readonly prefersStream?: boolean;
  /** Whether a server does not announce a capability. */
  lacks?(capability: string): boolean;
  /** Its heads, and which of some changesets it has. */
  survey(nodes: NodeId[]): Promise<[heads: NodeId[], known: boolean[]]>;
  lookup(name: ByteString): Promise<NodeId>;
  /** Each named branch's heads, closed ones included. */
  branchHeads(): Promise<Map<ByteString, NodeId[]>>;
  /** For `bookmarks`, each name's node. For `phases`, `1` under each draft root's node, and `publishing` if the peer publishes. */
  keys(namespace: ByteString): Promise<Map<ByteString, ByteString>>;
  /** Resolves to whether the key has the new value now. */
  setKey(setting: KeySetting): Promise<boolean>;
  /** The same without hooks, for what `hg` gets along with changesets. Only a peer whose hooks run here has it. */
  peek?(namespace: Namespace): Map<ByteString, ByteString>;
  fetch(wish: Wish): Promise<Iterable<Part>>;
  /** The peer's store as it is, if it offers that. */
  stream?(): Promise<Iterable<Part> | undefined>;
  /** The list of bundles that a clone may start from. */
  cloneBundles?(): Promise<ByteString>;
  /** Resolves to the names of the bookmarks that were refused. */
  deliver(delivery: Delivery): Promise<ByteString[]>;
}

/** A peer's `url` as it is recorded, with `file:///` for a folder. */
export const spelledOut = (url: ByteString): ByteString => url.replace(/^file:(?=\/[^/])/, 'file://');

/** An old server has turned down the changesets of a push, and has said why. It may still take phases. */
export class ChangesetsRefused extends HgError {
  constructor() {
    super('REMOTE', 'push failed on remote');
  }
}

export function racedError(): HgError {
  return new HgError('REMOTE', `push failed:\n'remote repository changed while pushing - please try again'`);
}

/** For a changeset that a peer has but does not show. */
export function notServedError(name: ByteString): HgError {
  return new HgError('UNKNOWN_REVISION', `filtered revision '${name}' (not in 'served' subset)`);
}

export const asBookmarks = (keys: Map<ByteString, ByteString>): Map<ByteString, NodeId> =>
  new Map(Array.from(keys, ([name, node]) => [name, asNode(node)]));

export async function bookmarksOfPeer(peer: Peer): Promise<Map<ByteString, NodeId>> {
  return asBookmarks(await peer.keys('bookmarks'));
}

export async function hasBookmarks(peer: Peer): Promise<boolean> {
  return (await peer.keys('namespaces')).has('bookmarks');
}
