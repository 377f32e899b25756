// A folder on disk for real hg, and its copy at the same path in the browser for hgwasm.
import { createHg } from 'hgwasm';
import { expect } from 'vitest';
import { commands } from 'vitest/browser';
import { splitWords } from './words.js';

export const { shell, newFolder, realHg } = commands;

export const bytesOf = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));

export const stringOf = (bytes) =>
  Array.from({ length: Math.ceil(bytes.length / 8192) }, (_, part) =>
    String.fromCharCode(...bytes.subarray(part * 8192, (part + 1) * 8192)),
  ).join('');

export async function readBlob(path) {
  return new Blob([bytesOf(atob(await commands.readBase64(path)))]);
}

export async function writeBlob(path, blob) {
  await commands.writeBase64(path, btoa(stringOf(new Uint8Array(await blob.arrayBuffer()))));
}

export const randomName = () => crypto.getRandomValues(new BigUint64Array(2)).join('-');

export const newDatabase = () => `test-${randomName()}`;

export async function tarOf(folder) {
  const file = `${await newFolder()}/packed.tar`;
  await shell(`tar cf ${file} .`, folder);
  return readBlob(file);
}

export class Twin {
  /** The script runs in a new folder, and must leave a repository there. */
  static async create(script) {
    const root = await newFolder();
    await shell(script, root);
    return Twin.of(root, await tarOf(root));
  }

  static async empty(root) {
    const database = newDatabase();
    const twin = Object.assign(new Twin(), {
      root,
      database,
      hg: await createHg({ database }),
      env: await commands.oracleEnvironment(),
    });
    await twin.hg.fs.writeFile(twin.env.HGRCPATH, await shell('cat $HGRCPATH'));
    await twin.hg.fs.mkdir(root);
    return twin;
  }

  static async of(root, archive) {
    const twin = await Twin.empty(root);
    twin.repositories = (await twin.hg.load(archive, root)).repositories;
    return twin;
  }

  /** A command is a list of words, or a line with shell quoting. */
  async ours(command, { cwd = this.root, env, ...options } = {}) {
    const chunks = { stdout: '', stderr: '' };
    const onOutput = ({ stream, bytes }) => {
      chunks[stream] += stringOf(bytes);
    };
    const { exitCode } = await this.hg.run(splitWords(command), {
      cwd,
      env: { ...this.env, ...env },
      onOutput,
      ...options,
    });
    return { exitCode, ...chunks };
  }

  theirs(command, { cwd = this.root, env, stdin } = {}) {
    return realHg(splitWords(command), { cwd, env, stdin, isIsolated: this.isIsolated });
  }

  /** Runs the command in both, expects the same output and exit code, and returns them. */
  async expectSame(command, options) {
    const started = this.ours(command, options);
    // hg serve can fail when its first two requests come at once.
    if (this.takesTurns) await started;
    const [ours, theirs] = await Promise.all([started, this.theirs(command, options)]);
    // A readable difference of two huge outputs would take minutes to compute.
    if (ours.stdout.length > 50_000 && ours.stdout !== theirs.stdout) {
      const at = Array.from(ours.stdout).findIndex((character, index) => character !== theirs.stdout[index]);
      for (const result of [ours, theirs])
        result.stdout = result.stdout.slice(Math.max(at - 500, 0), at < 0 ? undefined : at + 500);
    }
    expect(ours, `hg ${String(command)}`).toEqual(theirs);
    return theirs;
  }

  /** For commands that should work: two equal failures would prove nothing. */
  async expectSameSuccess(command, options) {
    const result = await this.expectSame(command, options);
    expect(result.exitCode, result.stderr).toBeLessThanOrEqual(1);
    return result;
  }

  async write(path, content) {
    await this.hg.fs.writeFile(`${this.root}/${path}`, content);
    await writeBlob(`${this.root}/${path}`, new Blob([content]));
  }

  /** Unpacks hgwasm's copy on disk, for real hg to judge. */
  async exported() {
    const folder = await newFolder();
    await writeBlob(`${folder}/saved.zip`, await this.hg.save(this.root));
    await shell('unzip -q saved.zip -d repo', folder);
    return `${folder}/repo`;
  }

  close() {
    return this.hg.close();
  }
}
