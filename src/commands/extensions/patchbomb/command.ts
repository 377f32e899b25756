import { toBytes } from '../../../foundation/base/bytes';
import { formatDate, type HgDate, localDate } from '../../../foundation/base/date-format';
import { HgError } from '../../../foundation/base/errors';
import { emailOf } from '../../../foundation/base/people';
import type { ByteString } from '../../../foundation/base/types';
import { MERCURIAL_VERSION } from '../../../foundation/base/versions';
import { confirm } from '../../../foundation/ui/prompt';
import type { Ui } from '../../../foundation/ui/ui';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { defineCommand } from '../../framework/command';
import { dateFrom } from '../../framework/commit-options';
import { refuseRemoteOptions } from '../../framework/remote-options';
import { extensionSetting } from '../settings';
import { type AddressField, chooseRecipients, chooseSender, encodeSender, recipientHeader } from './addresses';
import { draftBundle } from './bundle-mail';
import { convertText } from './charsets';
import type { Draft } from './drafts';
import { encodePhrase, type Header } from './headers';
import { formatPart, withHeaders } from './mime';
import { OPTIONS, type Options } from './options';
import { draftPatches } from './patch-mails';
import { checkSelection, chooseRevs, requirePublished } from './selection';

async function askToGoOn(ui: Ui, sender: ByteString, recipients: AddressField[], drafts: Draft[]): Promise<void> {
  const showLine = (text: ByteString, label: string) => ui.write(`${ui.label(text, `patchbomb.${label}`)}\n`);
  ui.write(ui.label('\nFinal summary:\n\n', 'patchbomb.finalsummary'));
  showLine(`From: ${sender}`, 'from');
  for (const { name, given } of recipients) showLine(`${name}: ${given}`, 'to');
  for (const { subject, diffstat = '' } of drafts) {
    showLine(`Subject: ${subject}`, 'subject');
    ui.write(ui.label(diffstat, 'patchbomb.diffstats'));
  }
  ui.write('\n');
  if (!(await confirm(ui, 'are you sure you want to send (yn)?', true)))
    throw new HgError('ABORT', 'patchbomb canceled');
}

/** The headers that place each mail in the series. Each answers the first, and that one answers `inReplyTo`. */
function threadHeaders({ host }: Ui, drafts: Draft[], { time }: HgDate, inReplyTo: ByteString | undefined): Header[][] {
  const domain = host.env.HGHOSTNAME ?? host.process?.account.split('@')[1] ?? 'localhost';
  const ids = drafts.map(
    ({ patch }, index) => `<${patch?.node.slice(0, 20) ?? 'patchbomb'}.${time + index}@${domain}>`,
  );
  const seriesId = ids[drafts.findIndex(({ patch }) => patch)];
  const answered = inReplyTo ? inReplyTo.replace(/^<?(.*?)>?$/s, '<$1>') : undefined;
  return drafts.map(({ patch }, index) => [
    ['X-Mercurial-Node', patch?.node],
    ['X-Mercurial-Series-Index', patch && String(patch.number)],
    ['X-Mercurial-Series-Total', patch && String(patch.total)],
    ['Message-Id', ids[index]],
    ['X-Mercurial-Series-Id', patch && seriesId],
    ['In-Reply-To', index ? ids[0] : answered],
    ['References', index ? ids[0] : answered],
  ]);
}

/** The mails are a second apart, so that mail readers sort them in order. */
function writeMails(ui: Ui, drafts: Draft[], sender: ByteString, to: AddressField[], start: HgDate, options: Options) {
  const { host } = ui;
  const from = options.test ? sender : encodeSender(ui, sender);
  const recipients = to.map(recipientHeader);
  const threads = threadHeaders(ui, drafts, start, options.inReplyTo);
  const mailboxLine = `From ${emailOf(sender)} ${formatDate(start, '%a %b %d %H:%M:%S %Y')}\n`;
  let mailbox = '';
  for (const [index, { subject, content }] of drafts.entries()) {
    const headers: Header[] = [
      ['Subject', options.test ? subject : encodePhrase(convertText(ui, subject))],
      ...threads[index]!,
      ['User-Agent', `Mercurial-patchbomb/${MERCURIAL_VERSION}`],
      ['Date', formatDate(localDate(start.time + index), '%a, %d %b %Y %H:%M:%S %1%2')],
      ['From', from],
      ...recipients,
    ];
    const mail = formatPart(withHeaders(content, headers));
    ui.status(`${options.test ? 'displaying' : 'sending'} ${subject} ...\n`);
    if (options.test) ui.write(`${mail}\n`);
    else mailbox += `${mailboxLine}${mail}\n\n`;
  }
  if (mailbox) host.vfs.write(resolveGiven(host.vfs, host.cwd, options.mbox!), toBytes(mailbox));
}

export default defineCommand({
  usage: '[OPTION]... [DEST]...',
  summary: 'write changesets as a thread of mails',
  help: 'hgwasm reaches no mail server, so this needs --mbox or --test. Import reads the mailbox.',
  options: OPTIONS,
  async run({ ui, repo, args, options }) {
    const { config } = ui;
    refuseRemoteOptions(options);
    if (!options.mbox && !options.test)
      throw new HgError('UNSUPPORTED', 'mail cannot be sent from here', 'write a mailbox with --mbox FILE');
    checkSelection(args, options);
    const revs = await chooseRevs(repo, args, options);
    const publicAddress = extensionSetting(config, 'patchbomb.publicurl');
    if (publicAddress) await requirePublished(repo, revs, publicAddress);
    const start = dateFrom(ui, options.date) ?? localDate(ui.host.now());
    const sender = await chooseSender(ui, options);
    const drafts = options.bundle
      ? [await draftBundle(repo, revs, args, sender, options)]
      : await draftPatches(repo, revs, sender, options);
    const recipients = await chooseRecipients(ui, options);
    if (options.diffstat || options.confirm || extensionSetting(config, 'patchbomb.confirm'))
      await askToGoOn(ui, sender, recipients, drafts);
    ui.write('\n');
    writeMails(ui, drafts, sender, recipients, start, options);
  },
});
