import { expect, test } from 'vitest';
import { openScript } from '../support/script.js';

test('grep --follow --diff compares a copy with its source, along first parents, as hg does', async () => {
  const { expectSame } = await openScript(
    '',
    `hg init other && hg init main && cd main && echo apple > a && hg commit -qAm 0 && hg rename a b && hg commit -m 1
    hg copy b c && echo apple pie >> c && hg commit -m 2 && hg update -q 0 && echo x > x && hg commit -qAm 3
    hg merge -q 2 && hg commit -m 4`,
  );
  await expectSame('cd main\ngrep -f --diff -r 2 apple c\ngrep -f --diff apple\ngrep --diff apple');
});

test('verify expects the revlog format of the changelog, whatever the requirements say', async () => {
  const formats = ['usestore=no', 'usegeneraldelta=no', 'sparse-revlog=no', 'revlog-compression=zlib'];
  const { twin } = await openScript(
    `[format]\n${formats.join('\n')}`,
    `hg init other && hg init main && cd main && echo 1 > new && hg commit -qAm 0
    rm .hg/requires && echo 1 > old && hg commit -qAm 1`,
  );
  expect((await twin.expectSame('-R main verify')).stderr).toContain("'data/old' uses revlog format 0; expected 1");
});

test('a rename is traced to a version that both sides made, but not across unrelated roots, as in hg', async () => {
  const { expectSame } = await openScript(
    '',
    `hg init other && hg init main && cd main && echo z > z && hg commit -qAm 0 && echo 1 > a && hg commit -qAm 1
    hg update -q 0 && echo 1 > a && hg commit -qAm 2 && hg rename a b && hg commit -m 3
    hg update -q null && echo 1 > a && hg commit -qAm 4`,
  );
  await expectSame('cd main\nstatus -C --rev 1 --rev 3\nstatus -C --rev 4 --rev 3');
});
