import { toBytes } from '../../foundation/base/bytes';
import { formatDate, type HgDate } from '../../foundation/base/date-format';
import { HgError } from '../../foundation/base/errors';
import { firstLine, trim, trimEnd } from '../../foundation/base/strings';
import type { ByteString, NodeId, Rev } from '../../foundation/base/types';
import type { DiffOptions } from '../../foundation/diff/options';
import { editText } from '../../foundation/ui/editor';
import type { Ui } from '../../foundation/ui/ui';
import { resolveGiven } from '../../foundation/vfs/disk';
import { queryRevs } from '../../languages/revset/query';
import { openFormatter } from '../../languages/template/formatter';
import { discover, outgoingRevs } from '../../operations/exchange/discovery';
import { type PeerAddress, pushPlaces } from '../../operations/exchange/peers/locations';
import { openPeer } from '../../operations/exchange/peers/open-peer';
import type { Context } from '../../repository/changesets/context';
import type { Repository } from '../../repository/repository';
import { currentDate, requireUser } from '../../repository/workdir/identity';
import { defineCommand, flag, list, text, type Values } from '../framework/command';
import { dateFrom, messageFrom } from '../framework/commit-options';
import { gitOption, resolveDiffOptions } from '../framework/common-options';
import { exportOne } from '../framework/display/exported-patch';
import { writeDiffstat } from '../framework/display/patches';
import { formatMail, formatMailboxEntry, type Header } from './mail';
import { extensionSetting } from './settings';

const OPTIONS = {
  ...gitOption,
  plain: flag('', 'leave out the header that export writes'),
  outgoing: flag('o', 'take what the destination lacks'),
  rev: list('r', 'REV', 'the changesets to send'),
  intro: flag('', 'write an introduction even for one patch'),
  desc: text('', 'FILE', "read the introduction's text from a file"),
  diffstat: flag('d', 'add how much each file changed'),
  date: text('', 'DATE', 'the date of the mails'),
  from: text('f', 'ADDRESS', 'the sender'),
  to: list('t', 'ADDRESS', 'a recipient'),
  cc: list('c', 'ADDRESS', 'a recipient of a copy'),
  bcc: list('', 'ADDRESS', 'a recipient of a blind copy'),
  replyTo: list('', 'ADDRESS', 'where replies go'),
  subject: text('s', 'TEXT', 'the subject of the introduction, or of the only patch'),
  inReplyTo: text('', 'ID', 'the message that these answer'),
  flag: list('', 'WORD', 'add a word to each subject, such as V2'),
  mbox: text('m', 'FILE', 'write the mails to this mailbox'),
  test: flag('n', 'print the mails'),
};

type Options = Values<typeof OPTIONS>;

interface Mail {
  subject: ByteString;
  body: ByteString;
  id: ByteString;
  /** The changeset, unless this is the introduction. */
  patch?: { node: NodeId; number: number };
}

async function chooseRevs(repo: Repository, args: ByteString[], options: Options): Promise<Rev[]> {
  const { ui } = repo;
  if (!options.outgoing) {
    if (!args.length && !options.rev.length) throw new HgError('ABORT', 'specify at least one changeset with -r or -o');
    return [...queryRevs(repo, [...args, ...options.rev])];
  }
  const [{ location }] = pushPlaces(ui, args) as [PeerAddress];
  ui.status(`comparing with ${location}\n`);
  const { common } = await discover(repo, await openPeer(ui, location, repo));
  return outgoingRevs(repo, common, options.rev.length ? [...queryRevs(repo, options.rev)] : undefined).revs;
}

async function patchBody(context: Context, diffOptions: DiffOptions, options: Options): Promise<ByteString> {
  const { repo } = context;
  const { ui } = repo;
  let patch = '';
  const formatter = await openFormatter(ui, repo, 'export', undefined, (part) => {
    patch += part;
  });
  exportOne(formatter, context, diffOptions, false, false);
  formatter.end();
  // The description's first line goes too, since it is the subject.
  if (options.plain) patch = patch.replace(/^(# .*\n)+.*\n+/, '');
  if (!options.diffstat) return patch;
  return `${ui.output.capture(() => writeDiffstat(context.p1, context, diffOptions))}\n\n${patch}`;
}

async function compose(repo: Repository, revs: Rev[], options: Options, { time }: HgDate): Promise<Mail[]> {
  const { ui } = repo;
  const diffOptions = await resolveDiffOptions(ui, options);
  const hasIntro = options.intro || !!options.desc || revs.length > 1;
  const total = String(revs.length);
  const tag = (number: number) => {
    const position = hasIntro ? [`${String(number).padStart(total.length, '0')} of ${total}`] : [];
    return `[${['PATCH', ...position, ...options.flag].join(' ')}]`;
  };
  const domain = ui.host.env.HGHOSTNAME ?? ui.host.process?.account.split('@')[1] ?? 'localhost';
  const mails: Mail[] = [];
  for (const [index, context] of revs.map((rev) => repo.context(rev)).entries()) {
    const { node, description } = context;
    const title = (!hasIntro && options.subject) || trimEnd(trim(firstLine(description)), '. ');
    mails.push({
      subject: `${tag(index + 1)} ${title}`,
      body: await patchBody(context, diffOptions, options),
      id: `<${node.slice(0, 20)}.${time + index + Number(hasIntro)}@${domain}>`,
      patch: { node, number: index + 1 },
    });
  }
  if (!hasIntro) return mails;
  if (!options.subject) throw new HgError('ABORT', 'a series of patches needs a subject', 'give one with --subject');
  const body = options.desc
    ? `${messageFrom(ui, { message: undefined, logfile: options.desc })}\n`
    : await editText(ui, '', 'patchbombbody', {}, repo.root.path);
  return [{ subject: `${tag(0)} ${options.subject}`, body, id: `<patchbomb.${time}@${domain}>` }, ...mails];
}

function recipientHeaders({ config }: Ui, options: Options): Header[] {
  const to = options.to.join(', ') || extensionSetting(config, 'email.to');
  if (!to) throw new HgError('ABORT', 'no recipient addresses provided');
  return [
    ['To', to],
    ['Cc', options.cc.join(', ') || extensionSetting(config, 'email.cc')],
    ['Bcc', options.bcc.join(', ') || extensionSetting(config, 'email.bcc')],
    ['Reply-To', options.replyTo.join(', ') || extensionSetting(config, 'email.reply-to')],
  ];
}

/** The headers that place a mail in the series. Each mail answers the first, and that one answers `inReplyTo`. */
function threadHeaders(mails: Mail[], index: number, inReplyTo: ByteString | undefined): Header[] {
  const { id, patch } = mails[index]!;
  const patches = mails.filter((mail) => mail.patch);
  const parent = index ? mails[0]!.id : inReplyTo?.replace(/^<?(.*?)>?$/, '<$1>');
  return [
    ['X-Mercurial-Node', patch?.node],
    ['X-Mercurial-Series-Index', patch && String(patch.number)],
    ['X-Mercurial-Series-Total', patch && String(patches.length)],
    ['Message-Id', id],
    ['X-Mercurial-Series-Id', patch && patches[0]!.id],
    ['In-Reply-To', parent],
    ['References', parent],
  ];
}

export default defineCommand({
  usage: '[OPTION]... [DEST]...',
  summary: 'write changesets as a thread of mails',
  help: 'hgwasm reaches no mail server, so this needs --mbox or --test. Import reads the mailbox.',
  options: OPTIONS,
  async run({ ui, repo, args, options }) {
    if (!options.mbox && !options.test)
      throw new HgError('UNSUPPORTED', 'mail cannot be sent from here', 'write a mailbox with --mbox FILE');
    const revs = await chooseRevs(repo, args, options);
    if (!revs.length && options.outgoing) return 0;
    if (!revs.length) throw new HgError('ABORT', 'empty revision set');
    const sender = options.from || extensionSetting(ui.config, 'email.from') || (await requireUser(ui));
    const recipients = recipientHeaders(ui, options);
    const start = dateFrom(ui, options.date) ?? currentDate(ui);
    ui.write(`this patch series consists of ${revs.length} patches.\n\n\n`);
    const mails = await compose(repo, revs, options, start);
    let mailbox = '';
    for (const [index, { subject, body }] of mails.entries()) {
      // A second apart, so that mail readers sort them in order.
      const date = { ...start, time: start.time + index };
      const headers: Header[] = [
        ['Subject', subject],
        ...threadHeaders(mails, index, options.inReplyTo),
        ['User-Agent', 'hgwasm-patchbomb'],
        ['Date', formatDate(date, '%a, %d %b %Y %H:%M:%S %1%2')],
        ['From', sender],
        ...recipients,
      ];
      const message = formatMail(headers, body);
      ui.status(`${options.test ? 'displaying' : 'sending'} ${subject} ...\n`);
      if (options.test) ui.write(`${message}\n`);
      mailbox += formatMailboxEntry(message, sender, date);
    }
    if (!options.test) ui.host.vfs.write(resolveGiven(ui.host.vfs, ui.host.cwd, options.mbox!), toBytes(mailbox));
    return 0;
  },
});
