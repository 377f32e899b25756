import { shellQuote } from '../base/strings';
import type { ByteString } from '../base/types';
import { nativePath } from '../vfs/disk';
import type { Host } from './host';

/** One word of a command for the system's shell. */
export function shellArgument(host: Host, text: ByteString): ByteString {
  return host.quoteArgument?.(text) ?? shellQuote(text);
}

export function shellPath(host: Host, path: ByteString): ByteString {
  return shellArgument(host, nativePath(host.vfs, path));
}
