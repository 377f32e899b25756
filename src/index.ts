export { type ErrorCode, HgError } from './base/errors';
export { createHg } from './client/create-hg';
export type { Source } from './client/sources';
export type * from './client/types';
export type {
  FileInfo,
  FileToMerge,
  HookEvent,
  ListedFile,
  LoadResult,
  OutputStream,
  Progress,
  Prompt,
  SaveResult,
} from './service/protocol';
export type * from './service/extension-types';
export type * from './service/query-types';
