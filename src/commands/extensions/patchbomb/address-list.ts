/** Reads a list of mail addresses (RFC 5322). */
import { trim } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';

export interface Address {
  name: ByteString;
  mailbox: ByteString;
}

const QUOTED = /"((?:\\.|[^"\\])*)"/gs;
const ENTRY = /(?<=^|,)(?:"(?:\\.|[^"\\])*"|[^,])*/gs;
const COMMENT = /\([^()]*\)/g;
const GROUP_NAME = /^[^"<(@:]*:/;
const NAME_AND_MAILBOX = /^(.*?)\s*<([^<>]*)>?$/s;
const MAILBOX_AND_COMMENT = /^(.*?)\s*\((.*)\)$/s;
/** Outside of quotes and comments: a name and a mailbox in brackets, or a mailbox alone. */
const ONE_ADDRESS = /^(?:[^<>();]*<[^<>();@]*(?:@[^<>();@]*)?>?|[^<>();@]*(?:@[^<>();@]*)?)$/;

function splitAddress(address: ByteString): Address {
  const [, name, inBrackets] = NAME_AND_MAILBOX.exec(address) ?? [];
  const unquote = (_: string, text: string) => text.replace(/\\(.)/gs, '$1');
  if (name !== undefined) return { name: name.replace(QUOTED, unquote), mailbox: inBrackets! };
  const [, mailbox = address, comment = ''] = MAILBOX_AND_COMMENT.exec(address) ?? [];
  return { name: comment, mailbox };
}

/** A group, as in `team: ann, bo;`, stands for its members. */
function withoutGroups(entries: ByteString[]): ByteString[] {
  let isInGroup = false;
  return entries.map((entry) => {
    isInGroup ||= GROUP_NAME.test(entry);
    if (!isInGroup) return entry;
    isInGroup = !entry.endsWith(';');
    return trim(entry.replace(GROUP_NAME, '').replace(/;$/, ''));
  });
}

/** Undefined if the list is malformed, as with semicolons between its addresses or a comma at its end. */
export function parseAddresses(list: ByteString): Address[] | undefined {
  const entries = Array.from(list.match(ENTRY) ?? [], (entry) => trim(entry));
  const addresses = withoutGroups(entries).filter(Boolean);
  const isSound = (address: ByteString) => ONE_ADDRESS.test(trim(address.replace(QUOTED, '').replace(COMMENT, '')));
  return entries.at(-1) && addresses.every(isSound) ? addresses.map(splitAddress) : undefined;
}
