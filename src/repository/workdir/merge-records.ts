/**
 * `.hg/merge/state2` is a run of records: a letter for the type, a big-endian u32 length, and fields joined by NUL.
 * Old versions of Mercurial refuse letters that they do not know, so newer types are wrapped in a `t` record, whose
 * content starts with the real letter. A reader may pass over a lower-case type, but must understand an upper-case one.
 *
 * `.hg/merge/state` is for those old versions: a line with the local node, then a line for each file record, without
 * the other side's file node.
 */
import { type Bytes, packUint, toByteString, viewOf } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import {
  asNode,
  type ByteString,
  type FileFlags,
  type NodeId,
  NULL_NODE,
  type RepoPath,
} from '../../foundation/base/types';

export const RECORD_TYPE = {
  local: 'L',
  other: 'O',
  file: 'F',
  changeAgainstDeletion: 'C',
  pathConflict: 'P',
  notes: 'f',
  labels: 'l',
};

const WRAPPER = 't';
const UNWRAPPED_TYPES = [RECORD_TYPE.local, RECORD_TYPE.other, RECORD_TYPE.file];

const LENGTH_AT = 1;
const HEADER_SIZE = 5;

/** Places among the fields of a file record. */
const OTHER_PATH_FIELD = 6;
const OTHER_NODE_FIELD = 7;

export interface MergeRecord {
  type: string;
  fields: ByteString[];
}

export interface ConflictRecord {
  isResolved: boolean;
  /** The name of the saved local content; the null node if the local side deleted the file. */
  localKey: ByteString;
  localPath: RepoPath;
  basePath: RepoPath;
  baseNode: NodeId;
  otherPath: RepoPath;
  /** The null node if the other side deleted the file. */
  otherNode: NodeId;
  flags: FileFlags;
  /** Set for a clash of a file with a folder, which only marking can resolve. */
  pathConflict?: ByteString[];
}

export function parseRecords(data: Bytes): MergeRecord[] {
  const records: MergeRecord[] = [];
  for (let at = 0; at + HEADER_SIZE <= data.length;) {
    const end = at + HEADER_SIZE + viewOf(data).getUint32(at + LENGTH_AT);
    if (end > data.length) throw new HgError('CORRUPT', '.hg/merge/state2 is cut short');
    const letter = String.fromCharCode(data[at]!);
    const content = toByteString(data.subarray(at + HEADER_SIZE, end));
    const unwrapped = letter === WRAPPER ? content : letter + content;
    records.push({ type: unwrapped[0]!, fields: unwrapped.slice(1).split('\0') });
    at = end;
  }
  return records;
}

export function formatRecord({ type, fields }: MergeRecord): ByteString {
  const content = fields.join('\0');
  if (UNWRAPPED_TYPES.includes(type)) return type + packUint(content.length) + content;
  return WRAPPER + packUint(type.length + content.length) + type + content;
}

export function requireKnownTypes(records: MergeRecord[]): void {
  const known = Object.values(RECORD_TYPE);
  const unknown = records.map(({ type }) => type).filter((type) => /[^a-z]/.test(type) && !known.includes(type));
  if (!unknown.length) return;
  throw new HgError(
    'ABORT',
    `unsupported merge state records: ${unknown.sort().join(', ')}`,
    'see https://mercurial-scm.org/wiki/MergeStateRecords for more information',
  );
}

/** The first field is the file's path, and the second `u` or `r`, after a `p` for a path conflict. */
export function parseConflict({ type, fields }: MergeRecord): ConflictRecord {
  const [, status = '', ...details] = fields;
  const [localKey = '', localPath = '', basePath = '', baseNode = '', otherPath = '', otherNode = '', flags = ''] =
    details;
  const isResolved = status.endsWith('r');
  const conflict = {
    isResolved,
    localKey,
    localPath,
    basePath,
    baseNode: asNode(baseNode),
    otherPath,
    otherNode: asNode(otherNode),
    flags: flags as FileFlags,
  };
  return type === RECORD_TYPE.pathConflict ? { ...conflict, pathConflict: details } : conflict;
}

export function conflictToRecord(path: RepoPath, conflict: ConflictRecord): MergeRecord {
  const { isResolved, localKey, localPath, basePath, baseNode, otherPath, otherNode, flags, pathConflict } = conflict;
  const status = isResolved ? 'r' : 'u';
  if (pathConflict) return { type: RECORD_TYPE.pathConflict, fields: [path, `p${status}`, ...pathConflict] };
  const hasDeletedSide = localKey === NULL_NODE || otherNode === NULL_NODE;
  return {
    type: hasDeletedSide ? RECORD_TYPE.changeAgainstDeletion : RECORD_TYPE.file,
    fields: [path, status, localKey, localPath, basePath, baseNode, otherPath, otherNode, flags],
  };
}

/** `nodeInOther` supplies the field that the old format lacks. */
export function parseLegacyLine(line: ByteString, nodeInOther: (path: RepoPath) => NodeId): MergeRecord {
  const fields = line.split('\0');
  const otherNode = nodeInOther(fields[OTHER_PATH_FIELD]!);
  return { type: RECORD_TYPE.file, fields: fields.toSpliced(OTHER_NODE_FIELD, 0, otherNode) };
}

export function formatLegacyState(local: NodeId, records: MergeRecord[]): ByteString {
  const files = records.filter(({ type }) => type === RECORD_TYPE.file);
  return [local, ...files.map(({ fields }) => fields.toSpliced(OTHER_NODE_FIELD, 1).join('\0')), ''].join('\n');
}
