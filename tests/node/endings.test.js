// The command ends as hg does when it is stopped from outside.
import http from 'node:http';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { expectSameRecipe, LEFTOVERS, ONE_COMMIT, runRecipe } from '../support/recipes.mjs';

const AFTERWARDS = `echo "exit $?"; hg log -T '{desc}\\n'; hg verify -q; ${LEFTOVERS}`;

/** Starts the command, and signals it once it has printed the text. */
const signalAt = (text, command, signal = 'TERM') =>
  `${command} > ../out 2>&1 & id=$!; until grep -qs '${text}' ../out; do sleep 0.05; done; kill -${signal} $id; wait $id`;

describe('a signal', () => {
  test.each(['INT', 'TERM', 'HUP'])('%s in a transaction rolls back and unlocks', (signal) =>
    expectSameRecipe(
      `${ONE_COMMIT}; echo 2 > f; $HG commit -m two --config 'hooks.pretxncommit=kill -${signal} $PPID; exec sleep 9 >&- 2>&-' \\
        --config 'hooks.txnabort=echo aborted' --config 'hooks.fail-commit=echo failed'; ${AFTERWARDS}`,
      'rollback completed',
    ),
  );

  test("removes the editor's file", () =>
    expectSameRecipe(
      `${ONE_COMMIT}; echo 2 > f; HGEDITOR='kill -INT $PPID; exec sleep 9 >&- 2>&- #' $HG commit; ${AFTERWARDS}`,
      'interrupted!',
    ));

  test('removes an unfinished clone', () =>
    expectSameRecipe(
      `${ONE_COMMIT}; $HG clone -q --pull . ../c --config 'hooks.pretxnchangegroup=kill $PPID; exec sleep 9 >&- 2>&-'; echo "exit $?"; ls ..`,
      'killed!',
    ));

  test.each([
    [
      'a prompt',
      'mkfifo ../in; exec 3<> ../in; echo 2 > f',
      'examine',
      '$HG commit -i -m two --config ui.interactive=1 <&3',
    ],
    ['a lock', 'ln -s elsewhere:1 .hg/store/lock; echo 2 > f', 'waiting for lock', '$HG commit -m two'],
  ])('ends the wait for %s', (_, before, text, command) =>
    expectSameRecipe(
      `${ONE_COMMIT}; ${before}; ${signalAt(text, command)}; echo "exit $?"; ${LEFTOVERS}; grep -o 'killed!' ../out`,
      'killed!',
    ),
  );

  test('ends the wait for a server', async () => {
    const server = http.createServer(() => {});
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => server.close().closeAllConnections());
    const pull = `$HG pull http://127.0.0.1:${server.address().port}/`;
    expect(await runRecipe(`${ONE_COMMIT}; ${signalAt('pulling', pull)}; ${AFTERWARDS}; tail -n 1 ../out`)).toBe(
      'exit 255\none\nkilled!\n',
    );
  });

  test('ends a runaway regular expression', async () => {
    const log = `$HG log -r 'grep("(a*)*b")' --config 'hooks.pre-log=echo started'`;
    const script = `hg init r; cd r; touch f; hg commit -qAm ${'a'.repeat(60)}; ${signalAt('started', log).replace('kill', 'sleep 1; kill')}`;
    expect(await runRecipe(`${script}; echo "exit $?"; tail -n 1 ../out`)).toBe('exit 255\nkilled!\n');
  });
});

describe('output that cannot be delivered', () => {
  const CLOSED = 'mkfifo ../pipe; exec 3<> ../pipe 4> ../pipe 3<&-';

  test.each([
    ['a closed pipe fails a reader', '$HG log >&4'],
    ['a closed pipe for warnings lets the command finish', '$HG cat absent f 2>&4'],
    ['a full device is named', '$HG log > /dev/full'],
  ])('%s', (_, command) => expectSameRecipe(`${ONE_COMMIT}; ${CLOSED}; ${command}; ${AFTERWARDS}`, 'exit 255\none\n'));

  test('a closed pipe undoes a commit', async () => {
    const script = `${ONE_COMMIT}; ${CLOSED}; echo 2 > f; $HG commit -v -m two >&4; ${AFTERWARDS}`;
    expect(await runRecipe(script)).toBe('transaction abort!\nrollback completed\nexit 255\none\n');
  });
});

test('a disk that fills up during a commit leaves it undone or done, and nothing to recover', async () => {
  const preload = `--import ${path.resolve('tests/support/fill-disk.mjs')}`;
  const output = await runRecipe(`${ONE_COMMIT}; hg bookmark mark; echo 2 > f; echo g > g; hg add g; cd ..
    for write in $(seq 0 3 60); do
      rm -rf copy; cp -a r copy; cd copy
      FULL_AT_WRITE=$write node ${preload} $HG commit -m two 2> ../errors && break
      grep -vE 'No space left on device|transaction abort|rollback completed|trouble committing' ../errors
      hg verify -q; ${LEFTOVERS}; echo $(hg log -r 'tip and . and mark' -T '{desc}') $(hg status); cd ..
    done | uniq`);
  expect(output).toMatch(/^one M f A g\n(two\n)?$/);
});
