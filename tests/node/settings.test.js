import { describe, expect, onTestFinished, test } from 'vitest';
import { isSettingWanted } from '../../src/commands/core/help/settings';
import { newFolder, shell } from '../support/oracle.mjs';
import { expectSameRecipe, ONE_COMMIT, runRecipe } from '../support/recipes.mjs';
import { servers } from '../support/servers.mjs';

/** Each `section.key` that real hg's help has an entry for. */
async function documentedByHg() {
  const help = await runRecipe('COLUMNS=500 "$REAL_HG" help config -v --config ui.textwidth=0');
  const names = [];
  let section;
  for (const [, heading, key] of help.matchAll(/^ {4}"([^"]+)"(?=\s+-{3})|^ {4}"([^"]+)"(?=\n {6}| {2,}\S)/gm)) {
    if (heading) section = heading;
    else names.push(`${section}.${key}`);
  }
  return names;
}

describe('help', () => {
  test('has an entry for each setting that hg documents', async () => {
    const ours = (await runRecipe('$HG help config')).match(/(?<=^ )[\w-]+\.\S+/gm);
    const theirs = await documentedByHg();
    expect(theirs.length).toBeGreaterThan(250);
    expect(theirs.filter((name) => !ours.some((entry) => isSettingWanted(entry, name)))).toEqual([]);
  });

  test.each([
    ['config.ui.timeout.warn', /^ ui\.timeout\.warn .*\(integer; default: 0\)\n$/s],
    ['config.pager', /^ pager\.ignore +Does not apply\. No pager/],
    ['config.mq.secret', /secret phase/],
    ['-c config', /^hg config \[-u\]/],
    ['config.ui.nothing', /help section not found: config\.ui\.nothing/],
  ])('%s shows just that', async (topic, expected) => {
    expect(await runRecipe(`$HG help ${topic}`)).toMatch(expected);
  });

  test.each([
    ['40', 40],
    ['0', 118],
  ])('with ui.textwidth=%s is %i wide', async (setting, width) => {
    const lines = (await runRecipe(`COLUMNS=120 $HG help log --config ui.textwidth=${setting}`)).split('\n');
    const widest = Math.max(...lines.map((line) => line.length));
    expect(widest).toBeLessThanOrEqual(width);
    expect(widest).toBeGreaterThan(width - 10);
  });
});

const CONFLICT = `${ONE_COMMIT}; echo 2 > f; hg commit -m two; hg update -q 0; echo 3 > f; hg commit -qm three`;
const TOOL = '--config merge-tools.t.executable=true --tool t';

test.each([
  [
    'ui.message-output sends messages and questions to standard error',
    `${ONE_COMMIT}; echo 2 > g; A='--config ui.message-output=stderr'; $HG add -v $A 2> ../err; $HG forget -i g $A 2>> ../err
    $HG status $A 2>> ../err; echo; cat ../err`,
    '? g\n\nadding g',
  ],
  [
    'commands.status.relative counts only where it is set',
    `${ONE_COMMIT}; mkdir d; cd d; touch g; $HG status ..; $HG status --config commands.status.relative=yes; $HG status`,
    '? g\n? g\n? d/g',
  ],
  ['ui.message-output refuses other places', `${ONE_COMMIT}; $HG status --config ui.message-output=x`, 'invalid'],
  [
    'ui.timeout.warn holds the warning back',
    `${ONE_COMMIT}; ln -s elsewhere:1 .hg/wlock; for wait in 0 5 -1; do $HG add --config ui.timeout=1 --config ui.timeout.warn=$wait; done`,
    'waiting for lock',
  ],
  [
    'ui.large-file-limit takes a unit',
    `${ONE_COMMIT}; head -c 2000 /dev/zero > big; $HG add big --config ui.large-file-limit=1k`,
    'of RAM',
  ],
  [
    'paths are shown as they were typed',
    `${ONE_COMMIT}; printf '[paths]\\na = ../x\\n' > .hg/hgrc; $HG config paths`,
    '../x',
  ],
  [
    'pre-merge-tool-output comes before the tool',
    `${CONFLICT}; $HG merge ${TOOL} --config 'command-templates.pre-merge-tool-output={toolpath} {path} {local.label} \
{base.name} {base.node|short} {other.desc} {other.islink} {local.path}\\n'`,
    'working copy base',
  ],
  [
    'a tool with a window is announced',
    `${CONFLICT}; $HG merge ${TOOL} --config merge-tools.t.gui=yes`,
    'running merge tool',
  ],
  [
    'server.bookmarks-pushkey-compat turns the pushkey hooks off',
    `${ONE_COMMIT}; hg clone -q . ../c; printf '[hooks]\\nprepushkey = echo hook $HG_NAMESPACE\\n' > .hg/hgrc; cd ../c; hg bookmark a b
    $HG push -B a; printf '[server]\\nbookmarks-pushkey-compat = no\\n' >> ../r/.hg/hgrc; $HG push -B b`,
    'hook bookmarks',
  ],
  [
    'progress.assume-tty draws a bar as progress.format says',
    `${ONE_COMMIT}; printf '[progress]\\nassume-tty=1\\ndelay=0\\nchangedelay=0\\nrefresh=0\\nwidth=40\\nformat=topic bar number unit\\n' > ../rc
    HGRCPATH=../rc $HG archive ../a 2>&1 | tr '\\r' '\\n' | sed -n '2p;$p'`,
    '] 0/1 files',
  ],
])('%s, as in hg', (_, script, telling) => expectSameRecipe(script, telling));

test('progress.debug writes a line for each step', async () => {
  const output = await runRecipe(`${ONE_COMMIT}; $HG archive --debug --config progress.debug=yes ../a`);
  expect(output).toContain('archiving: f 0/1 files (0.00%)\n');
});

test('auth.cookiefile sends the cookies of that server only', async () => {
  const remote = newFolder();
  await shell('hg init', remote);
  const origin = await servers.hgServe(remote);
  onTestFinished(() => servers.stopServer(origin));
  const url = await servers.relay(origin, {});
  onTestFinished(() => servers.stopServer(url));
  const output = await runRecipe(
    String.raw`printf '127.0.0.1\tFALSE\t/\tFALSE\t0\tmine\t1\nexample.org\tFALSE\t/\tFALSE\t0\tother\t2\n' > jar
    $HG identify ${url} --config auth.cookiefile=jar`,
  );
  expect(output).toBe('000000000000\n');
  expect(new Set(servers.requestsTo(url).map(({ headers }) => headers.cookie))).toEqual(new Set(['mine=1']));
});
