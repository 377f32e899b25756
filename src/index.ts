export { type ErrorCode, HgError } from './foundation/base/errors';
export { createHg } from './hosts/client/create-hg';
export { type HostedRepository, openSite, type OpenSiteOptions } from './hosts/client/open-site';
export type { Source } from './hosts/client/sources';
export type * from './hosts/client/types';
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
} from './hosts/service/protocol';
export type * from './hosts/service/extension-types';
export type * from './hosts/service/queries/query-types';
