// Settings files, aliases, and the settings and commands of the interface.
import { runDrawnCommand } from '../command-line.mjs';
import { fileArgument, revision } from '../values.mjs';
import { utf8 } from '../world.mjs';

const ALIASES = [
  'log -l 2',
  'status -A',
  'log -r $1 -T "{rev}\\n"',
  'id -r $2 $1',
  'cat "$1"',
  'shortcut -q',
  'log --unknown',
  'unknown',
  's',
  '',
  'log "open',
  'log -R .',
  'root $$',
  'tip -T $HGUSER',
  'commit -m "by alias"',
  'log -v',
];
const SHELL_ALIASES = ['!echo $0 "$@" $1 $3', '!echo "$HG_ARGS"; exit 3', '!pwd', '!echo \\$1 $@'];
const ALIAS_NAMES = ['shortcut', 'shortcut', 'other', 'log', 'st', 'sum'];
const alias = (world) => [
  world.pick(ALIAS_NAMES),
  world.pick(world.hasShell ? [...ALIASES, ...SHELL_ALIASES] : ALIASES),
];

const HGRC_PIECES = [
  '[notes]\na = 1\nb=two words  \n',
  '[notes]\nlong = first\n  second\n# comment\n\tthird\n',
  '[notes]\n%unset a\n',
  '[notes] trailing\nempty =\n; comment\n',
  '%include extra.rc\n',
  '%include missing.rc\n',
  utf8('[notes]\nkéy = välue\n'),
  '[notes]\r\ncrlf = yes\r\n',
  '[notes]\nkey with spaces = = x\na:sub = 2\n',
  '[paths]\nnear = ../main\nnear:pushurl = ../other\n',
  '[paths]\nhome = ~/x\nvariable = $HGUSER/y\nrelative = sub#stable\n',
];
const WRONG_HGRC_PIECES = ['[notes]\nno value\n', '[open\n', '\n  indented = 1\n', '%unknown x\n', '= 1\n'];

async function editHgrc(world) {
  const before = world.read('.hg/hgrc');
  const isWrong = world.chance(0.15);
  await world.write('.hg/extra.rc', '[notes]\na = included\n');
  await world.write('.hg/hgrc', before + world.pick(isWrong ? WRONG_HGRC_PIECES : HGRC_PIECES));
  await runDrawnCommand(world, world.pick(['config', 'config', 'paths']));
  if (isWrong) await world.write('.hg/hgrc', before);
}

async function useAlias(world) {
  const [name, definition] = alias(world);
  const setting = `alias.${name}=${definition}`;
  if (world.chance(0.3) && !world.commands.has(name)) await world.configure(setting);
  else world.pendingSettings.push(setting);
  const args = world.several(0, 2, () => world.pick([revision, fileArgument, () => '-q'])(world));
  await world.hg([world.chance(0.8) ? name : name.slice(0, 3), ...args], {
    env: world.chance(0.1) ? { HGPLAIN: '1' } : {},
  });
}

/** Commands by the start of their names, unknown ones, and global options before the command. */
function oddCommandLine(world) {
  const LINES = [
    ['s'],
    ['sta'],
    ['lgo'],
    ['xyzzy'],
    ['-q', 'log'],
    ['-v', '--', 'root'],
    ['--cwd', '..', '-R', world.root, 'id'],
    ['-qR', '.', 'id'],
    ['--conf', 'ui.x=1', 'id'],
    ['log', '-l'],
    ['log', '--limit'],
    ['-l', '1', 'log'],
    ['log', '-ql1'],
    ['log', '--', '-l'],
    ['rebase'],
    ['qtop'],
    ['-R', 'missing', 'id'],
    ['-R', '..', 'log'],
    ['--cwd', '..', 'log'],
    ['--cwd', '..', 'status', `${world.root}/a`],
    ['--repo', '.', 'root'],
    ['log', '--no-graph', '-G', '-l1'],
    ['id', '--color'],
    ['id', '--color=wrong'],
    ['--config', 'a.=1', 'id'],
  ];
  const env = world.pick([{}, {}, {}, { HGPLAIN: '+strictflags' }, { HGPLAINEXCEPT: 'alias' }]);
  return world.hg(world.pick(LINES), { env });
}

const settingName = (world) =>
  world.pick([
    'ui',
    'notes',
    'notes.a',
    'notes.long',
    'paths',
    'extensions',
    'ui.username',
    'missing',
    'alias.shortcut',
  ]);

export default {
  weight: 3,
  commands: {
    config: { weight: 5, args: (world) => world.several(0, 2, () => settingName(world)) },
    paths: { args: (world) => world.several(0, 1, () => world.pick(['default', 'near', 'relative', 'missing'])) },
    root: {},
    help: {
      weight: 1,
      args: (world) => world.several(0, 1, () => world.pick([...world.commands.keys(), 'revsets', 'config', 'xyzzy'])),
    },
    version: { weight: 1 },
    debugcomplete: { args: (world) => [world.pick(['a', 'log', 'st', 'up', 'book', 'x'])] },
  },
  settings: {
    'alias.*': (world) => ['shortcut', world.pick(ALIASES)],
    'alias.*:doc': [['shortcut', 'what it does']],
    'defaults.*': [
      ['log', '-l 3'],
      ['status', '-C'],
      ['commit', '-u "By default"'],
      ['diff', '--git'],
      ['update', '-v'],
    ],
    'extensions.*:required': [
      ['purge', 'yes'],
      ['*', 'no'],
    ],
    'extensions.*': [
      ['purge', ''],
      ['children', ''],
      ['churn', '!'],
    ],
    'hooks.*': (world) => (world.hasShell ? [world.pick(['commit.more', 'update.more']), 'echo more'] : undefined),
    'command-templates.oneline-summary': ['{rev} {desc|firstline}'],
    'command-templates.oneline-summary.*': [
      ['rebase', '{node|short}'],
      ['histedit', '{rev}'],
    ],
    'websub.*': [['links', 's|edit|<b>edit</b>|']],
    'experimental.copytrace': ['on', 'off'],
    'censor.policy': ['abort', 'ignore'],
    'bundle.mainreporoot': ['.'],
    'ui.clonebundleprefers': ['COMPRESSION=zstd'],
    'auth.*.prefix': [['local', '127.0.0.1']],
    'auth.*.schemes': [['local', 'http']],
    'auth.*.username': [['local', 'ann']],
    'auth.*.password': [['local', 'secret']],
    'auth.cookiefile': ['~/cookies.txt'],
    'share.safe-mismatch.source-safe': ['abort', 'allow', 'upgrade-allow'],
    'share.safe-mismatch.source-not-safe': ['abort', 'allow', 'downgrade-allow'],
    'acl.config': ['~/rc'],
    'acl.allow.*': [['**', 'test']],
    'acl.groups.*': [['team', 'test, ann']],
    'largefiles.usercache': ['~/large-cache'],
    'lfs.usercache': ['~/lfs-cache'],
    'lfs.url': ['null://'],
    'color.mode': ['ansi', 'auto', 'debug', 'off'],
    'color.*': [
      ['status.modified', 'red bold'],
      ['log.changeset', 'none'],
      ['ui.error', 'green_background underline'],
      ['diff.inserted', 'wrong'],
    ],
    'ui.color': ['always', 'never', 'auto', 'debug'],
    'ui.editor': ['cat'],
    'ui.username': ['Set In Settings <set@example.org>', '$HGUSER', ''],
    'ui.user': ['old name'],
    'ui.fallbackencoding': ['latin-1', 'cp1251'],
    'ui.message-output': ['stdio', 'stderr', 'wrong'],
    'ui.supportcontact': ['help@example.org'],
    'ui.quiet': true,
    'ui.verbose': true,
    'ui.strict': true,
    'ui.tweakdefaults': true,
    'ui.promptecho': true,
    'ui.formatted': true,
    'devel.default-date': ['0 0', '1000000 3600'],
    'experimental.exportableenviron': ['HGUSER'],
    'progress.format': ['topic number'],
    'trusted.users': ['*', 'nobody'],
    'trusted.groups': ['*', 'nogroup'],
    'web.contact': ['someone'],
    'web.description': ['about'],
    'web.name': ['named'],
    'hooks.priority.*': [['commit', '1']],
    'hooks.*:run-with-plain': [
      ['commit', 'no'],
      ['update', 'auto'],
    ],
  },
  activities: [
    [3, editHgrc],
    [3, useAlias],
    [3, oddCommandLine],
  ],
};
