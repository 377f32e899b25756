/** The sender and the recipients: from options, from settings, or from the user's answers. */
import { decodeUtf8 } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { trim } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { requireUser } from '../../../repository/workdir/identity';
import { extensionSetting } from '../settings';
import { convertName, isAscii } from './charsets';
import { encodePhrase } from './headers';
import type { Options } from './options';
import { askForField } from './questions';

export interface AddressField {
  name: string;
  /** As the user wrote it. */
  given: ByteString;
  /** As the mail has it. */
  value: ByteString;
}

const ADDRESS = /(?:"[^"]*"|[^,;])+/g;
const NAME_AND_MAILBOX = /^\s*(.*?)\s*<(.*)>\s*$/s;
const MAILBOX_AND_COMMENT = /^(.*?)\s*\((.*)\)$/s;

/** The part after the `@` may be in any script, as it has a form in ASCII. */
function encodeMailbox({ encoding }: Ui, mailbox: ByteString): ByteString {
  if (isAscii(mailbox)) return mailbox;
  const [, account, domain = ''] = /^([^@]*)@([^@/:]*)$/.exec(mailbox) ?? [];
  const url = `http://${decodeUtf8(encoding.fromLocal(domain))}`;
  if (account === undefined || !isAscii(account) || !URL.canParse(url))
    throw new HgError('ABORT', `invalid email address: ${mailbox}`);
  return `${account}@${new URL(url).hostname}`;
}

function splitAddress(address: ByteString): { name: ByteString; mailbox: ByteString } {
  const [, name, inBrackets] = NAME_AND_MAILBOX.exec(address) ?? [];
  if (name !== undefined) return { name: name.replace(/^"(.*)"$/, '$1'), mailbox: inBrackets! };
  const [, mailbox = address, comment = ''] = MAILBOX_AND_COMMENT.exec(address) ?? [];
  return { name: comment, mailbox };
}

export function encodeAddress(ui: Ui, address: ByteString): ByteString {
  const { name, mailbox } = splitAddress(trim(address));
  const encoded = encodeMailbox(ui, mailbox);
  return name ? `${encodePhrase(convertName(ui, name))} <${encoded}>` : encoded;
}

export async function chooseSender(ui: Ui, options: Options): Promise<ByteString> {
  const { config } = ui;
  const given = options.from || extensionSetting(config, 'email.from') || extensionSetting(config, 'patchbomb.from');
  return given || askForField(ui, 'From', await requireUser(ui));
}

type Key = 'to' | 'cc' | 'bcc' | 'reply-to';

/** A setting that is empty saves the question. */
async function chooseAddresses(ui: Ui, name: string, given: ByteString[], asks: boolean): Promise<ByteString> {
  const key = name.toLowerCase() as Key;
  const settings = [extensionSetting(ui.config, `email.${key}`), extensionSetting(ui.config, `patchbomb.${key}`)];
  const chosen = given.join(', ') || settings.find(Boolean);
  if (chosen) return chosen;
  return asks && settings.every((setting) => setting === undefined) ? askForField(ui, name) : '';
}

/** Printed mails show the addresses as they were given. */
export async function chooseRecipients(ui: Ui, options: Options): Promise<AddressField[]> {
  const fields: AddressField[] = [];
  const lists = { To: options.to, Cc: options.cc, Bcc: options.bcc, 'Reply-To': options.replyTo };
  for (const [name, list] of Object.entries(lists)) {
    const given = await chooseAddresses(ui, name, list, name === 'To' || name === 'Cc');
    if (!given && name === 'To') throw new HgError('ABORT', 'no recipient addresses provided');
    const addresses = (given.match(ADDRESS) ?? []).filter((address) => trim(address));
    const value = options.test ? given : addresses.map((address) => encodeAddress(ui, address)).join(', ');
    if (given) fields.push({ name, given, value });
  }
  return fields;
}
