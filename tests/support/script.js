// Plays one script of commands and edits in real hg and in hgwasm.
import { expect, onTestFinished } from 'vitest';
import { commands } from 'vitest/browser';
import { newFolder, realHg, shell, tarOf, Twin } from './twin.js';

/** `setUp` runs with real hg alone, and must leave two repositories or more, so that loading keeps their folders. */
export async function openScript(settings, setUp) {
  const root = await newFolder();
  const hgrc = `${root}/hgrc`;
  const env = { HGRCPATH: `${(await commands.oracleEnvironment()).HGRCPATH}:${hgrc}`, USER: 'ada', LOGNAME: 'ada' };
  await shell(`cat > hgrc <<'END'\n${settings}\nEND\nexport HGRCPATH=${env.HGRCPATH}\n${setUp ?? ''}`, root);
  const twin = setUp ? await Twin.of(root, await tarOf(root)) : await Twin.empty(root);
  if (!setUp) await twin.write('hgrc', `${settings}\n`);
  twin.env = { ...twin.env, ...env };
  twin.isIsolated = true;
  onTestFinished(() => twin.close());

  let folder = '.';
  const where = () => ({ cwd: `${root}/${folder}`.replace(/\/\.$/, ''), env });
  /**
   * A line is `cd FOLDER` from the root, `PATH < TEXT` with JSON's escapes, or a command. One that should fail starts
   * with `!`, and one whose output may differ with `~`.
   */
  async function expectSame(script) {
    for (const line of script.split('\n').flatMap((one) => one.trim() || [])) {
      const [, path, text] = /^(\S+) < (.*)/.exec(line) ?? [];
      if (path) await twin.write(`${folder}/${path}`, JSON.parse(`"${text}"`));
      else if (line.startsWith('cd ')) folder = line.slice(3);
      else if (line[0] === '!') expect((await twin.expectSame(line.slice(1), where())).exitCode).toBeGreaterThan(0);
      else if (line[0] !== '~') await twin.expectSameSuccess(line, where());
      else {
        const results = await Promise.all([twin.ours(line.slice(1), where()), twin.theirs(line.slice(1), where())]);
        expect(results, line).toMatchObject([{ exitCode: 0 }, { exitCode: 0 }]);
      }
    }
  }

  /** Both have the same files, and real hg verifies each of hgwasm's repositories and finds the same state there. */
  async function expectSameEnd(...repositories) {
    const copy = await twin.exported();
    expect(await shell(`diff -r --exclude=.hg ${root} ${copy} || true`)).toBe('');
    for (const name of repositories) {
      const ask = (words, base) => realHg(words, { cwd: `${base}/${name}`, env, isIsolated: true });
      for (const words of [['verify'], ['log', '-T', '{node} {phase} {tags}\n'], ['status', '-A']]) {
        const [ours, theirs] = await Promise.all([ask(words, copy), ask(words, root)]);
        expect(ours, `${words[0]} in ${name}`).toEqual({ ...theirs, exitCode: 0 });
      }
    }
    return copy;
  }

  return { twin, root, env, expectSame, expectSameEnd };
}
