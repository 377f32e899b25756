/** The sender and the recipients: from options, from settings, or from the user's answers. */
import { decodeUtf8 } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { requireUser } from '../../../repository/workdir/identity';
import { extensionSetting } from '../settings';
import { type Address, parseAddresses } from './address-list';
import { convertName, isAscii } from './charsets';
import { encodePhrase, type Header } from './headers';
import type { Options } from './options';
import { askForField } from './questions';

export interface AddressField {
  name: string;
  /** As the user wrote it. */
  given: ByteString;
  /** As the mail has it. Undefined if the list is malformed. */
  value: ByteString | undefined;
}

/** The part after the `@` may be in any script, as it has a form in ASCII. */
function encodeMailbox({ encoding }: Ui, mailbox: ByteString): ByteString {
  if (isAscii(mailbox)) return mailbox;
  const [, account, domain = ''] = /^([^@]*)@([^@/:]*)$/.exec(mailbox) ?? [];
  const url = `http://${decodeUtf8(encoding.fromLocal(domain))}`;
  if (account === undefined || !isAscii(account) || !URL.canParse(url))
    throw new HgError('ABORT', `invalid email address: ${mailbox}`);
  return `${account}@${new URL(url).hostname}`;
}

function encodeAddress(ui: Ui, { name, mailbox }: Address): ByteString {
  const encoded = encodeMailbox(ui, mailbox);
  const converted = convertName(ui, name);
  return name ? `${encodePhrase(converted)} <${encoded}>` : encoded;
}

function encodeList(ui: Ui, list: ByteString): ByteString | undefined {
  return parseAddresses(list)
    ?.map((address) => encodeAddress(ui, address))
    .join(', ');
}

export function encodeSender(ui: Ui, sender: ByteString): ByteString {
  const [address, second] = parseAddresses(sender) ?? [];
  if (!address || second) throw new HgError('ABORT', `From needs one address: ${sender}`);
  return encodeAddress(ui, address);
}

/** hg leaves a malformed list out, so that those on it would never learn of the mails. */
export function recipientHeader({ name, given, value }: AddressField): Header {
  if (value === undefined) throw new HgError('ABORT', `${name} needs addresses with commas between them: ${given}`);
  return [name, value];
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
    const value = options.test ? given : encodeList(ui, given);
    if (!value && name === 'To') throw new HgError('ABORT', 'no recipient addresses provided');
    if (given) fields.push({ name, given, value });
  }
  return fields;
}
