import { expect, test } from 'vitest';
import { openScript } from '../support/script.js';
import { shell } from '../support/twin.js';

/** In `main`, 1 is a draft, 2 a secret on top of it, and 3 a secret beside it. `other` has only 0. */
const WITH_SECRETS = `hg init main && cd main && mkdir d.i && seq 99 > d.i/A && hg commit -qAm 0 && hg clone -q . ../other
  echo 1 > a && hg commit -qAm 1 && echo 2 > a && hg commit -sm 2 && hg update -q 0 && echo 3 > b && hg commit -qAsm 3`;

test('a bundle for a destination has the secret changesets that build on its others, as in hg', async () => {
  const { expectSame } = await openScript('', WITH_SECRETS);
  await expectSame(`
    cd main
    bundle ../out.hg ../other
    debugbundle ../out.hg
    bundle -r 1 -r 3 ../out.hg ../other
    !bundle -r 3 ../out.hg ../other`);
});

test('hg takes the stream bundles that hgwasm writes', async () => {
  const { expectSame, twin } = await openScript('[phases]\npublish = no', WITH_SECRETS);
  const refusal = await twin.ours('-R main bundle -a -t none-v2;stream=v2 v2.hg');
  expect([refusal.exitCode, refusal.stderr]).toEqual([255, expect.stringContaining('uncompressedallowsecret')]);
  await expectSame('-R main bundle -a -t gzip-v2;stream=v2 --config server.uncompressedallowsecret=yes v2.hg');
  const cwd = await twin.exported();
  const history = (name) => shell(`hg -R ${name} verify && hg -R ${name} log -T '{node} {phase}\\n'`, cwd);
  await shell('hg init second && hg -R second unbundle v2.hg', cwd);
  expect(await history('second')).toBe(await history('main'));
});

test.each(['yes', 'no'])('unshare with phases.publish=%s leaves the phases that hg leaves', async (publishes) => {
  const { expectSame } = await openScript(`[extensions]\nshare =\n[phases]\npublish = ${publishes}`, WITH_SECRETS);
  await expectSame('share main shared\n-R shared unshare\n-R shared log -T {phase},\n-R main log -T {phase},');
});
