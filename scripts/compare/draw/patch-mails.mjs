// Descriptions, headers and mails around a patch, as mail programs and `git format-patch` write them.
import { date, message, user } from './values.mjs';
import { utf8 } from './world.mjs';

const SUBJECTS = [
  'Fix the menu',
  '[PATCH] Fix the menu',
  '[PATCH 2 of 3] work',
  '[PATCH v2 1/2] [core] work',
  'Re: [PATCH] work',
  '[PATCH]',
  '[PATCH] a subject that is\n folded once\n\tand twice',
  '=?utf-8?q?Gr=C3=BC=C3=9Fe_aus_Bonn?=',
  '[PATCH] =?iso-8859-1?b?Y2Fm6Q==?= au =?UTF-8?Q?l?=\n =?UTF-8?Q?ait?=',
  '=?unknown?q?caf=E9?=',
  utf8('raw Grüße'),
  '',
];
const SENDERS = [
  'ann@example.org',
  'Ann Lee <ann@example.org>',
  '"Lee, Cy" <cy@example.org>',
  '=?utf-8?q?Zo=C3=AB?= <zoe@example.org>',
  'Ann\n <ann@example.org>',
  utf8('Zoë <zoe@example.org>'),
];
const MAIL_DATES = ['Thu, 01 Jan 1970 00:01:00 +0000', 'Wed, 6 Dec 2006 13:18:29 +0100', '6 Dec 2006 13:18 GMT'];
const NOTES = ['', '', 'Some words.\n\n', 'Fix the menu\n\nand more\n', 'Hello\n---\n a | 2 +-\n\n', 'Note: this\n\n'];
const MAILBOX_LINE = 'From 0123456789abcdef Mon Sep 17 00:00:00 2001\n';

/** The header of `hg export`, with some of its fields. */
function exportHeader(world) {
  const node = () => world.pick(world.repository.changesets)?.node ?? '0'.repeat(40);
  const fields = [
    `User ${user(world)}`,
    `Date ${date(world)}`,
    `Branch ${world.pick(['stable', 'default', 'dev'])}`,
    `Node ID ${'1'.repeat(40)}`,
    `Parent  ${world.pick([world.repository.parents[0], node(), 'f'.repeat(40)])}`,
    ...(world.chance(0.3) ? [`Parent ${node()}`, 'Unknown field'] : []),
  ];
  const lines = fields.filter(() => world.chance(0.75)).map((field) => `# ${field}\n`);
  return `# HG changeset patch\n${lines.join('')}`;
}

export function described(world, diff) {
  const header = world.chance(0.4) ? exportHeader(world) : '';
  const description = world.chance(0.85) ? `${message(world)}\n${world.pick(['\n', ''])}` : '';
  return header + description + diff;
}

const quotedPrintable = (text) =>
  text
    .replace(/[^ -<>-~\n]| $/gm, (byte) => `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`)
    .replace(/[^\n]{60}(?<!=.?)(?=[^\n])/g, '$&=\n');

function part(world, text, types = ['text/plain', 'text/plain; charset=utf-8', 'TEXT/PLAIN; charset="iso-8859-1"']) {
  const [encoding, body] = world.weighted([
    [3, [undefined, text]],
    [1, ['8bit', text]],
    [2, ['quoted-printable', quotedPrintable(text)]],
    [2, [world.pick(['base64', 'BASE64']), btoa(text).replace(/.{1,76}/g, '$&\n')]],
  ]);
  const type = world.chance(0.8) ? `Content-Type: ${world.pick(types)}\n` : '';
  return `${type}${encoding ? `Content-Transfer-Encoding: ${encoding}\n` : ''}\n${body}`;
}

function multipart(world, parts, boundary) {
  const type = `Content-Type: multipart/mixed;${world.pick([' ', '\n\t'])}boundary="${boundary}"\n`;
  const ending = world.chance(0.95) ? `\n--${boundary}--\n` : '';
  return `${type}\nIn several parts.${parts.map((one) => `\n--${boundary}\n${one}`).join('')}${ending}`;
}

function content(world, patches) {
  const notes = world.pick(NOTES);
  if (world.chance(0.9)) return part(world, notes + patches.join(''));
  const TYPES = ['text/x-patch', 'text/x-patch; name="a.patch"', 'text/x-diff', 'text/plain', 'application/x-patch'];
  const greeting = world.chance(0.3)
    ? multipart(world, [part(world, notes), part(world, '<p>Hello</p>\n', ['text/html'])], 'inner')
    : part(world, notes);
  const attached = patches.map((patch) => part(world, patch, TYPES));
  return multipart(world, [greeting, ...attached, ...(world.chance(0.2) ? [part(world, 'A footer\n')] : [])], '==b==');
}

function mail(world, patches) {
  const fields = [
    [0.2, 'Received: by example.org;\n\tsome time'],
    [0.9, `${world.pick(['From', 'From', 'from'])}: ${world.pick(SENDERS)}`],
    [0.4, `Date: ${world.pick(MAIL_DATES)}`],
    [0.9, `Subject: ${world.pick(SUBJECTS)}`],
    [0.3, 'MIME-Version: 1.0'],
  ];
  const head = fields.filter(([chance]) => world.chance(chance)).map(([, field]) => `${field}\n`);
  return head.join('') + content(world, patches);
}

/** One input that holds all the patches. */
export function packaged(world, patches) {
  const each = (wrap) => patches.map(wrap).join('');
  return world.weighted([
    [8, () => patches.join('')],
    [3, () => mail(world, patches)],
    [2, () => each((patch) => `${mail(world, [patch])}\n`)],
    [3, () => each((patch) => `${MAILBOX_LINE}${mail(world, [patch])}${world.pick(['\n', '-- \n2.39.0\n\n'])}`)],
    [1, () => `Please apply these.\n\n${patches.join('\n')}`],
  ])();
}
