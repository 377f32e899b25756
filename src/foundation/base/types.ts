/**
 * Most brands below are optional, so literals and concatenations need no cast, while passing one kind where another is
 * expected is still a type error. That of `NodeId` is required: no other string passes for a hash.
 */

/** Bytes, one per character. Every string inside the engine is one; text is decoded only at the edge. */
export type ByteString = string & { readonly form?: 'bytes' };

/** Decoded Unicode, as the page sees it. */
export type Text = string & { readonly form?: 'text' };

/** A path inside a repository, from its root, with forward slashes. */
export type RepoPath = ByteString & { readonly role?: 'path' };

/** A revision's hash as 40 lower-case hex digits. */
export type NodeId = ByteString & { readonly role: 'node' };

/** For where hashes enter the engine: a format's parser, or a digest. It checks nothing, as a wrong one names no revision. */
export const asNode = (hex: ByteString) => hex as NodeId;

/** A revision's position in its revlog. */
export type Rev = number & { readonly role?: 'rev' };

export const NULL_REV: Rev = -1;
export const NULL_NODE = asNode('0'.repeat(40));

/** What stands for the working directory among changesets. */
export const WORKING_REV: Rev = 0x7fffffff;
export const WORKING_NODE = asNode('f'.repeat(40));

/** Executable, symlink, or neither. */
export type FileFlags = '' | 'x' | 'l';

export function shortNode(node: ByteString): ByteString {
  return node.slice(0, 12);
}
