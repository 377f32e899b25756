/** Mix-ups that the type checker must refuse. Nothing imports this file. */
import { fromText } from './bytes';
import { type ByteString, type NodeId, type RepoPath, type Text } from './types';

declare const bytes: ByteString;
declare const path: RepoPath;
declare const node: NodeId;
declare const text: Text;

// @ts-expect-error A name or a prefix is not a hash.
export const nameAsNode: NodeId = bytes;
// @ts-expect-error A path is not a hash.
export const pathAsNode: NodeId = path;
// @ts-expect-error A hash is not a path.
export const nodeAsPath: RepoPath = node;
// @ts-expect-error The page's text must be encoded first.
export const textAsBytes: ByteString = text;
// @ts-expect-error Bytes must not be encoded twice.
export const encodedTwice = fromText(bytes);
