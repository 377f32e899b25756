import { flag, list, text, type Values } from '../../framework/command';
import { gitOption } from '../../framework/common-options';
import { remoteOptions } from '../../framework/remote-options';

export const OPTIONS = {
  ...gitOption,
  plain: flag('', 'leave out the header that export writes'),
  outgoing: flag('o', 'take what the destination lacks'),
  bundle: flag('b', 'attach what the destination lacks to one mail, as a bundle'),
  bookmark: text('B', 'BOOKMARK', 'take what only this bookmark leads to'),
  bundlename: text('', 'NAME', 'the name of the attached bundle; bundle unless given'),
  rev: list('r', 'REV', 'the changesets to send'),
  force: flag('', 'with --bundle, allow an unrelated destination'),
  base: list('', 'REV', 'with --bundle, assume that the receiver has these'),
  intro: flag('', 'write an introduction even for one patch'),
  body: flag('', 'put each patch in the text, even if it is attached too'),
  attach: flag('a', 'attach each patch'),
  inline: flag('i', 'attach each patch, to be shown with the text'),
  bcc: list('', 'ADDRESS', 'a recipient of a blind copy'),
  cc: list('c', 'ADDRESS', 'a recipient of a copy'),
  confirm: flag('', 'show a summary, and ask before going on'),
  diffstat: flag('d', 'add how much each file changed'),
  date: text('', 'DATE', 'the date of the mails'),
  desc: text('', 'FILE', "read the introduction's text from a file"),
  from: text('f', 'ADDRESS', 'the sender'),
  test: flag('n', 'print the mails'),
  mbox: text('m', 'FILE', 'write the mails to this mailbox'),
  replyTo: list('', 'ADDRESS', 'where replies go'),
  subject: text('s', 'TEXT', 'the subject of the introduction, or of the only patch'),
  inReplyTo: text('', 'ID', 'the message that these answer'),
  flag: list('', 'WORD', 'add a word to each subject, such as V2'),
  to: list('t', 'ADDRESS', 'a recipient'),
  ...remoteOptions,
};

export type Options = Values<typeof OPTIONS>;
