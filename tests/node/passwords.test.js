// HTTP authentication in the Node command, which sends its requests through other code than the browser does.
import { expect, onTestFinished, test } from 'vitest';
import { newFolder, shell } from '../support/oracle.mjs';
import { runRecipe } from '../support/recipes.mjs';
import { servers } from '../support/servers.mjs';

async function start(name, ...args) {
  const origin = await servers[name](...args);
  onTestFinished(() => servers.stopServer(origin));
  return origin;
}

async function serveNew(relayOptions) {
  const remote = newFolder();
  await shell('hg init', remote);
  return start('relay', await start('hgServe', remote), relayOptions);
}

const push = (url, size) =>
  runRecipe(`hg init r; cd r; head -c ${size} /dev/urandom > noise; $HG commit -qAm noise
    $HG push -q ${url} --config http.timeout=3; echo "exit $?"`);

test('a server that asks for Digest gets nothing else', async () => {
  const url = await serveNew({ guard: {} });
  expect(await push(url.replace('//', '//ann:s3cret@'), 100)).toBe('exit 0\n');
  const schemes = servers.requestsTo(url).flatMap(({ headers }) => headers.authorization?.split(' ')[0] ?? []);
  expect(new Set(schemes)).toEqual(new Set(['Digest']));
});

test.each([
  ['succeeds while it moves', 4_000_000, 'exit 0'],
  ['is given up once it stands still', 0, 'sent nothing for 3 seconds'],
])('a push that takes longer than the time limit %s', async (_, pace, outcome) => {
  expect(await push(await serveNew({ pace }), 20_000_000)).toContain(outcome);
});
