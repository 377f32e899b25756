import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { chromium } from 'playwright';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { chromiumOptions } from '../../scripts/programs.mjs';
import { CACHED, serve } from '../../scripts/static-server.mjs';
import { execute, newFolder, shell } from '../support/oracle.mjs';
import { downloaded, expectAccessible, expectText } from '../support/pages.mjs';
import { exec, press, type, visit } from '../support/playground.mjs';

const START = 'hg init project && cd project && echo one > a && hg commit -Am first';

let server, browser, www, page;
const app = (route) => `${server.origin}/dist/app/#/${route}`;
const output = async (line, on = page, index = 0) => (await exec(on, line, index)).output;

beforeAll(async () => {
  www = newFolder();
  server = await serve({ '/dist/': 'dist', '/': www }, CACHED);
  browser = await chromium.launch(chromiumOptions());
});
afterAll(() => Promise.all([browser.close(), server.close()]));

async function openSandbox() {
  const context = await browser.newContext({ serviceWorkers: 'block', reducedMotion: 'reduce' });
  page = await context.newPage();
  await visit(page, app('playground/sandbox'));
  return () => context.close();
}

describe('the shell', () => {
  beforeAll(openSandbox);
  let count = 0;

  test.each([
    String.raw`a='x  y'; echo $a "$a" '$a' \$a "\"$b\"" ''$a"z" # remark`,
    'touch a.c b.c .c.c "d e.h"; mkdir -p x/y; touch x/y/z.c; echo *.c ?.c [!a].c *.none "*.c" */*/*.c */; ls *.h',
    'true && echo a || echo b; false && echo c || echo d; false; echo $?; false || false && echo e',
    String.raw`printf '%s-%3d|%-3s|\n' a 1 b c 2; printf 'x\ty%%\n'; echo -n a; echo -e 'b\nc'`,
    'n=1; cat > f <<END\n$n \\$n "q"\nEND\ncat <<\'END\' >> f\n$n\nEND\ncat f - < f | wc -l',
    "printf '%s\\n' a B c ab 'a+' > f; head -n 2 f; tail -2 f; tail -n +4 f; grep -in b f; grep -c a+ f; grep -vE 'a|c' f; grep z f",
    'mkdir d; echo 1 > d/f; cp -r d e; mv e/f e/g; cp d/f e; rm -r d; ls -1 e; cd e; cat *; grep -rl 1 f; cd ..; ls -a | cat',
    'x=$(echo a b | wc -w); echo "$x$(echo "$(echo in)")" `echo old`; echo a \\\nb',
    'cat missing 2> /dev/null || echo gone; cat missing > f 2>&1; wc -l < f',
    'hg init r; cd r; echo a > a; export HGUSER=me; hg commit -Aqm a -d "0 0"; HGUSER=you hg tag -d "0 0" t; hg log -T "{node}\\n" | head -1',
  ])('runs %j as bash does', async (script) => {
    const theirs = await execute('bash', ['-c', script], { cwd: newFolder() });
    expect(await exec(page, `mkdir ~/${++count}; cd ~/${count}; ${script}`)).toEqual({
      exitCode: theirs.exitCode,
      output: theirs.stdout,
    });
  });

  test.each([
    ['vim a', 'vim: command not found'],
    ['ls --color', 'unknown option --color'],
    ['echo a > no/file', 'no/file: No such file or directory'],
    ['for a in b; do echo; done', "has no 'for'"],
    ['hg log -r head()', "unexpected '('"],
    ['echo "open', 'a closing " is missing'],
  ])('explains %s', async (line, message) => {
    expect(await exec(page, line)).toMatchObject({
      exitCode: expect.toSatisfy(Boolean),
      output: expect.stringContaining(message),
    });
  });
});

describe('a playground', () => {
  beforeEach(async () => {
    const close = await openSandbox();
    await exec(page, START);
    return close;
  });

  test('has history, editing, completion, paste, prompts, colour and Ctrl-C', async () => {
    await type(page, 'hg book\t--inac\t feature', 'hg log -T "<{desc}>\\n" -r fea\t');
    await expectText(page, '.xterm-rows', '<first>');
    for (const key of ['ArrowUp', 'Home', ...Array(6).fill('Delete')]) await page.keyboard.press(key);
    await type(page, 'echo');
    await expectText(page, '.xterm-rows', '\n-T <{desc}>\\n -r feature');

    await page.locator('.xterm-helper-textarea').evaluate((area) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', 'cat >> a <<END\n\ttwo\nEND\nhg diff\n');
      area.dispatchEvent(new ClipboardEvent('paste', { clipboardData }));
    });
    await expectText(page, '.xterm-rows .xterm-fg-2', 'two');

    await type(page, 'hg commit -i -m never; echo after');
    await expectText(page, '.xterm-rows', '[Ynesfdaq?]');
    await page.keyboard.press('Control+c');
    await type(page, 'hg commit -i -m second', 'y', 'y');
    await expectText(page, '.repository', 'second');
    expect(await output('hg log -T "{desc} "; hg cat a')).toBe('second first one\n\ttwo\n');
    expect(await page.locator('.xterm-rows').innerText()).not.toMatch(/^after/m);

    await page.keyboard.press('Shift+Tab');
    expect(await page.locator('.xterm.focus').count()).toBe(0);
  });

  test('undoes, redoes and resets, also after a reload', async () => {
    const state = () => output('hg log -T "{rev} "; hg status; cat a');
    await exec(page, 'echo two > a; touch b');
    await exec(page, 'hg add b');
    await exec(page, 'hg commit -m second');
    await exec(page, 'rm -r /home /.playground');
    await page.reload();
    const expected = ['1 0 two\n', '0 M a\nA b\ntwo\n', '0 M a\n? b\ntwo\n', '0 one\n'];
    for (const earlier of expected) {
      await press(page, 'Undo');
      expect(await state()).toBe(earlier);
    }
    await press(page, 'Redo');
    expect(await state()).toBe(expected[2]);
    await press(page, 'Reset');
    expect(await output('pwd; ls')).toBe('/home/user\n');
    await press(page, 'Undo');
    expect(await state()).toBe(expected[2]);
  });

  test('shares a link that overwrites nothing, and downloads what hg opens', async () => {
    const node = await output('echo draft >> a; hg log -T {node}');
    await press(page, 'Share');
    const link = await page.locator('.shared input').inputValue();
    await exec(page, 'hg commit -m later');
    const other = await page.context().newPage();
    await visit(other, link);
    expect(await output('hg log -T {node}; hg status', other)).toBe(`${node}M a\n`);
    await other.goto(link.slice(0, -40));
    await expectText(other, '.failure', 'damaged, cut short');

    await page.reload();
    const folder = newFolder();
    fs.writeFileSync(`${folder}/saved.zip`, await downloaded(page, () => press(page, 'Download')));
    expect(await shell('unzip -q saved.zip -d r; cd r; hg verify -q; hg status; hg log -T "{desc} "', folder)).toBe(
      'later first ',
    );
  });

  test('shows repositories side by side, and the inside of a changeset', async () => {
    await exec(page, 'hg clone . ../copy; echo two >> a; hg phase -p; hg commit -m second; hg bookmark mine');
    expect(await page.locator('.repository h2').allInnerTexts()).toEqual(['~/copy', '~/project']);
    await expectText(page, '.current .working', '* mine');
    expect(await page.locator('.current .dot.draft').count()).toBe(1);
    await page.getByRole('button', { name: /second/ }).click();
    await page.locator('pre.hash').first().waitFor();
    const texts = await page.locator('pre.raw').allTextContents();
    const sums = await page.locator('pre.hash').allTextContents();
    expect(texts).toHaveLength(3);
    for (const [index, text] of texts.entries()) {
      const [first, second, node] = sums[index].match(/[\da-f]{40}/g);
      expect(
        createHash('sha1')
          .update(first + second, 'hex')
          .update(text.replaceAll('␀', '\0'))
          .digest('hex'),
      ).toBe(node);
    }
    await expectAccessible(page);
  });

  test("shows the escapes in a repository's text, and obeys only its programs' colours", async () => {
    const escapes = String.raw`\e[31mred \e[2J\e]0;title\a\010\r`;
    const shown = '␛[31mred ␛[2J␛]0;title␇␈';
    await exec(page, String.raw`printf '${escapes}end\n' > text; touch "$(printf 'n\e[31mred')"`);
    await exec(page, 'hg commit -qA -l text');
    const red = page.locator('.xterm-rows .xterm-fg-1');
    for (const line of [
      'hg log -r . -T \'{label("log.changeset", desc)}\'',
      'cat text',
      'hg cat text | cat',
      'echo "$(cat text)"',
    ]) {
      await exec(page, `clear; ${line}`);
      await expectText(page, '.xterm-rows', shown);
      expect(await red.count(), line).toBe(0);
    }
    for (const line of ['ls', 'hg files', 'ls n*/absent']) {
      await exec(page, `clear; ${line}; echo n*`);
      await expectText(page, '.xterm-rows', 'n␛[31mred');
      expect(await red.count(), line).toBe(0);
    }
    await exec(page, String.raw`clear; hg log -r .; printf '\e[31mmine\e[0m\n'`);
    await expectText(page, '.xterm-rows .xterm-fg-3', 'changeset:');
    await expectText(page, '.xterm-rows .xterm-fg-1', 'mine');
  });

  test('keeps an edit that cannot be saved, across a reload, until it is saved or discarded', async () => {
    await exec(page, 'edit notes');
    await exec(page, 'mkdir notes');
    await page.evaluate(() => {
      const { session } = document.querySelector('hg-playground');
      session.file.obstacle = undefined;
      session.file.text = 'my words';
    });
    const reported = await page.evaluate(() => {
      const playground = document.querySelector('hg-playground');
      const failure = new Promise((resolve) => playground.addEventListener('hg-error', resolve));
      playground.remove();
      return failure.then(({ detail }) => detail.message);
    });
    expect(reported).toContain('notes was not saved: Is a directory');
    await page.reload();
    await expectText(page, '.cm-content', 'my words');
    await press(page, 'Save');
    await expectText(page, '.failure', 'notes was not saved');
    await press(page, 'Discard');
    expect(await output('rm -r notes; echo done')).toBe('done\n');
    expect(await page.evaluate(() => Object.keys(localStorage).filter((key) => key.includes('draft')))).toEqual([]);
  });

  test('keeps what was typed in the editor when the page is left', async () => {
    await exec(page, 'edit a');
    await page.locator('.cm-content').click();
    await page.keyboard.type('typed');
    await page.reload();
    await expectText(page, '.cm-content', 'typed');
    expect(await output('cat a')).toContain('typed');
  });

  test('says that a repository is damaged', async () => {
    await exec(page, 'rm .hg/store/00changelog.i');
    await expectText(page, '.repository .failure', 'changelog is missing');
  });

  test('follows what another tab does', async () => {
    const other = await page.context().newPage();
    await visit(other, app('playground/sandbox'));
    await exec(other, 'echo two >> a; hg commit -m elsewhere');
    await expectText(page, '.repository', 'elsewhere');
  });
});

test('a repository of the viewer opens as a copy', async () => {
  onTestFinished(await openSandbox());
  await page.goto(app(''));
  await page.getByText('Open the sample').click();
  await page.getByText('Play with a copy').click();
  await page.locator('.xterm.focus').waitFor();
  expect((await exec(page, 'hg strip 1')).exitCode).toBe(0);
  await page.goto(app('repo/sample/log'));
  await expectText(page, '.row', 'Move the conversions');
});

test('each element on a page has its own state, which a reload keeps', async () => {
  fs.writeFileSync(
    `${www}/two.html`,
    '<script type="module" src="dist/elements.js"></script><hg-playground></hg-playground><hg-playground></hg-playground>',
  );
  const two = await browser.newPage();
  onTestFinished(() => two.close());
  await two.goto(`${server.origin}/two.html`);
  await Promise.all([exec(two, 'touch left', 0), exec(two, 'touch right', 1)]);
  await two.reload();
  expect([await output('ls', two, 0), await output('ls', two, 1)]).toEqual(['left\n', 'right\n']);
});
