import { toBytes } from '../../foundation/base/bytes';
import { formatDate, type HgDate } from '../../foundation/base/date-format';
import { HgError } from '../../foundation/base/errors';
import { emailOf } from '../../foundation/base/people';
import { firstLine, trim, trimEnd } from '../../foundation/base/strings';
import type { ByteString, Rev } from '../../foundation/base/types';
import { editText } from '../../foundation/ui/editor';
import { resolveGiven } from '../../foundation/vfs/disk';
import { queryRevs } from '../../languages/revset/query';
import { openFormatter } from '../../languages/template/formatter';
import { discover, outgoingRevs } from '../../operations/exchange/discovery';
import { type PeerAddress, pushPlaces } from '../../operations/exchange/peers/locations';
import { openPeer } from '../../operations/exchange/peers/open-peer';
import type { Repository } from '../../repository/repository';
import { currentDate, requireUser } from '../../repository/workdir/identity';
import { defineCommand, flag, list, text, type Values } from '../framework/command';
import { dateFrom, messageFrom } from '../framework/commit-options';
import { gitOption, resolveDiffOptions } from '../framework/common-options';
import { exportOne } from '../framework/display/exported-patch';
import { writeDiffstat } from '../framework/display/patches';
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
  headers: [string, ByteString][];
}

const isAscii = (part: ByteString) => !/[\x80-\xff]/.test(part);
const encodeWords = (line: ByteString) =>
  line
    .replace(/[\r\n]/g, ' ')
    .replace(/[^<>,]*[\x80-\xff][^<>,]*?(?=\s*(<|,|$))/g, (part) => `=?utf-8?b?${btoa(part)}?=`);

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

async function compose(repo: Repository, revs: Rev[], options: Options, { time }: HgDate): Promise<Mail[]> {
  const { ui } = repo;
  const diffOptions = await resolveDiffOptions(ui, options);
  const hasIntro = options.intro || !!options.desc || revs.length > 1;
  const tag = (number: number) =>
    `[${['PATCH', ...(hasIntro ? [`${String(number).padStart(String(revs.length).length, '0')} of ${revs.length}`] : []), ...options.flag].join(' ')}]`;
  const domain = ui.host.env.HGHOSTNAME ?? ui.host.process?.account.split('@')[1] ?? 'localhost';
  const mails: Mail[] = [];
  for (const [index, context] of revs.map((rev) => repo.context(rev)).entries()) {
    let patch = '';
    const formatter = await openFormatter(ui, repo, 'export', undefined, (part) => (patch += part));
    exportOne(formatter, context, diffOptions, false, false);
    formatter.end();
    const stat = options.diffstat
      ? `${ui.output.capture(() => writeDiffstat(context.p1, context, diffOptions))}\n\n`
      : '';
    const id = `<${context.node.slice(0, 20)}.${time + index + Number(hasIntro)}@${domain}>`;
    mails.push({
      subject: `${tag(index + 1)} ${(!hasIntro && options.subject) || trimEnd(trim(firstLine(context.description)), '. ')}`,
      body: stat + (options.plain ? patch.replace(/^(# .*\n)+.*\n+/, '') : patch),
      id,
      headers: [
        ['X-Mercurial-Node', context.node],
        ['X-Mercurial-Series-Index', String(index + 1)],
        ['X-Mercurial-Series-Total', String(revs.length)],
      ],
    });
  }
  if (!hasIntro) return mails;
  if (!options.subject) throw new HgError('ABORT', 'a series of patches needs a subject', 'give one with --subject');
  const body = options.desc
    ? `${messageFrom(ui, { message: undefined, logfile: options.desc })}\n`
    : await editText(ui, '', 'patchbombbody', {}, repo.root.path);
  return [
    { subject: `${tag(0)} ${options.subject}`, body, id: `<patchbomb.${time}@${domain}>`, headers: [] },
    ...mails,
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
    if (!revs.length) return options.outgoing ? 0 : Promise.reject(new HgError('ABORT', 'empty revision set'));
    const sender = options.from || extensionSetting(ui.config, 'email.from') || (await requireUser(ui));
    const addresses = Object.entries({
      To: options.to.join(', ') || extensionSetting(ui.config, 'email.to'),
      Cc: options.cc.join(', ') || extensionSetting(ui.config, 'email.cc'),
      Bcc: options.bcc.join(', ') || extensionSetting(ui.config, 'email.bcc'),
      'Reply-To': options.replyTo.join(', ') || extensionSetting(ui.config, 'email.reply-to'),
    });
    if (!addresses[0]![1]) throw new HgError('ABORT', 'no recipient addresses provided');
    const start = dateFrom(ui, options.date) ?? currentDate(ui);
    ui.write(`this patch series consists of ${revs.length} patches.\n\n\n`);
    const mails = await compose(repo, revs, options, start);
    let mailbox = '';
    for (const [index, { subject, body, id, headers }] of mails.entries()) {
      const date = { ...start, time: start.time + index };
      const parent = index ? mails[0]!.id : options.inReplyTo?.replace(/^<?(.*?)>?$/, '<$1>');
      const isPlain = isAscii(body) && !/[^\n]{950}|\r/.test(body);
      const fields = [
        ['MIME-Version', '1.0'],
        ['Content-Type', `text/plain; charset="${isAscii(body) ? 'us-ascii' : 'utf-8'}"`],
        ['Content-Transfer-Encoding', isPlain ? '7bit' : 'base64'],
        ['Subject', subject],
        ...headers,
        ['Message-Id', id],
        ['X-Mercurial-Series-Id', headers.length ? mails.at(-revs.length)!.id : undefined],
        ['In-Reply-To', parent],
        ['References', parent],
        ['User-Agent', 'hgwasm-patchbomb'],
        ['Date', formatDate(date, '%a, %d %b %Y %H:%M:%S %1%2')],
        ['From', sender],
        ...addresses,
      ];
      const head = fields.map(([name, value]) => (value ? `${name}: ${encodeWords(value)}\n` : '')).join('');
      const message = `${head}\n${isPlain ? body : btoa(body).replace(/.{1,76}/g, '$&\n')}`;
      ui.status(`${options.test ? 'displaying' : 'sending'} ${subject} ...\n`);
      if (options.test) ui.write(`${message}\n`);
      mailbox += `From ${emailOf(sender)} ${formatDate(date, '%a %b %d %H:%M:%S %Y')}\n${message.replace(/^From /gm, '>From ')}\n\n`;
    }
    if (!options.test) ui.host.vfs.write(resolveGiven(ui.host.vfs, ui.host.cwd, options.mbox!), toBytes(mailbox));
    return 0;
  },
});
