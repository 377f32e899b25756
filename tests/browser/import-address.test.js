// Importing a patch from a static host on another origin.
import { expect, onTestFinished, test } from 'vitest';
import { commands } from 'vitest/browser';
import { newFolder, shell, Twin } from '../support/twin.js';

test('import fetches a patch by its address, and says if there is none', async () => {
  const folder = await newFolder();
  await shell('hg init; echo one > a; hg commit -qAm one; hg export -o one.patch', folder);
  const host = await commands.staticHost(folder);
  onTestFinished(() => commands.stopServer(host));
  const twin = await Twin.create('hg init');
  onTestFinished(() => twin.close());

  await twin.expectSameSuccess(`import --exact ${host}/one.patch`);
  const { stdout } = await twin.expectSameSuccess('log -T "{desc} {files}"');
  expect(stdout).toBe('one a');
  const { stderr } = await twin.ours(`import --base ${host} missing.patch`);
  expect(stderr).toBe('abort: HTTP Error 404: Not Found\n');
});
