/** The fragment of a shared link: `#hg-playground=VERSION:KEY:PAYLOAD`. `share.ts` makes and reads the payload. */
import { decode } from '../viewer/routes';

export const LINK_VERSION = 1;

export interface SharedLink {
  version: number;
  /** Says which playground of the page it is for. */
  key: string;
  payload: string;
}

export const formatLink = (key: string, payload: string) =>
  `#hg-playground=${LINK_VERSION}:${encodeURIComponent(key)}:${payload}`;

export function parseLink(fragment: string): SharedLink | undefined {
  const [, version, key, payload] = /^#hg-playground=(\d+):([^:]*):(.*)$/s.exec(fragment) ?? [];
  return version ? { version: Number(version), key: decode(key!), payload: payload! } : undefined;
}
