// Changesets as mails. They are only printed or put in a mailbox, and no mail server or program is ever configured.
import { editor } from '../callbacks.mjs';
import { message, otherRepository, outsideFile, revision, revisionNumber } from '../values.mjs';
import { utf8 } from '../world.mjs';

const ADDRESSES = [
  'ann',
  'ann@example.org',
  'Ann Lee <ann@example.org>',
  '"Lee, Cy" <cy@example.org>',
  'bo@example.org, cy@example.org',
  'bo@example.org; cy@example.org',
  'team: bo@example.org, cy@example.org;',
  utf8('Zoë <zoe@example.org>'),
  utf8('zoe@exämple.org'),
  utf8('zoë@example.org'),
  `${'A long name '.repeat(7)}<long@example.org>`,
];
const address = (world) => world.pick(ADDRESSES);
const HOST = { HGHOSTNAME: 'example.org' };

function surroundings(world) {
  const env = { ...HOST, HGEDITOR: editor(world) };
  if (world.chance(0.7)) return { env };
  world.pendingSettings.push('ui.interactive=true');
  return { env, stdin: world.several(0, 5, () => `${world.pick(['y', 'n', '', address(world)])}\n`).join('') };
}

const destination = (world) => (world.chance(0.6) ? ['--test'] : ['--mbox', outsideFile(world, 'mailbox')]);

async function mailAndImport(world) {
  const first = revisionNumber(world);
  const form = world.pick([[], ['--attach'], ['--inline'], ['--plain'], ['--diffstat'], ['--attach', '--body']]);
  const git = world.pick([[], ['--git'], ['--config', 'diff.git=true'], ['--config', 'diff.git=true']]);
  const mailbox = outsideFile(world, 'mailbox');
  const people = ['-f', address(world), '-t', address(world), '-s', 'A series'];
  await world.hg(['email', ...git, '-r', `limit(${first}::, 2)`, ...form, ...people, '--mbox', mailbox], { env: HOST });
  await world.hg(['update', '-C', `${first}^`]);
  await world.hg(['import', ...(world.chance(0.4) ? ['--exact'] : []), mailbox]);
}

const addressSettings = ['from', 'to', 'cc', 'bcc', 'reply-to'].flatMap((key) => [`email.${key}`, `patchbomb.${key}`]);

export default {
  weight: 1,
  extensions: ['patchbomb'],
  commands: {
    email: {
      args: (world) => [
        ...destination(world),
        ...(world.chance(0.1) ? [world.pick([revision, otherRepository])(world)] : []),
      ],
      options: {
        ...Object.fromEntries(['from', 'to', 'cc', 'bcc', 'reply-to'].map((name) => [name, address])),
        rev: (world) => (world.chance(0.4) ? `${revisionNumber(world)}:` : revision(world)),
        subject: message,
        desc: (world) => outsideFile(world, world.pick(['rc', 'rc', 'missing'])),
        bundlename: (world) => world.pick(['changes', 'two words', utf8('bündel')]),
        'in-reply-to': (world) => world.pick(['id@example.org', '<id@example.org>', '<id']),
        flag: (world) => world.pick(['V2', 'stable', 'two words']),
        mbox: false,
        test: false,
      },
      likely: { rev: 0.85, from: 0.9, to: 0.9, subject: 0.7, attach: 0.1, inline: 0.1, diffstat: 0.1 },
      surroundings,
    },
  },
  settings: {
    ...Object.fromEntries(addressSettings.map((name) => [name, [...ADDRESSES, '']])),
    'email.charsets': ['iso-8859-1', 'iso-8859-15, utf-8', 'koi8-r', 'euc-jp', 'iso-2022-jp', 'us-ascii'],
    'patchbomb.intro': ['auto', 'never', 'always', 'wrong'],
    'patchbomb.publicurl': ['.', 'missing'],
    'patchbomb.confirm': true,
    'patchbomb.flagtemplate': ['R{rev}', '{separate(" ", branch|upper, flags)}', '{flags % "<{flag}>"}'],
    'patchbomb.bundletype': ['none-v1', 'gzip-v2', 'bzip2', 'wrong'],
  },
  activities: [[1, mailAndImport]],
};
