// Shell scripts that run once with real hg as `$HG`, and once with the hgwasm command. Plain `hg` is always the real
// one.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { findProgram } from '../../scripts/programs.mjs';
import { execute, newFolder } from './oracle.mjs';

export const HGWASM = path.resolve('dist/node/hgwasm.js');

export const isRoot = process.getuid?.() === 0;

/** Resolves to all that the script printed. */
export async function runRecipe(script, { subject = HGWASM, env } = {}) {
  const cwd = newFolder();
  fs.mkdirSync(`${cwd}/tmp`);
  const variables = { HG: subject, REAL_HG: findProgram('hg'), TMPDIR: `${cwd}/tmp`, ...env };
  const { stdout } = await execute('bash', ['-c', `exec 2>&1\n${script}`], { cwd, env: variables });
  return stdout.replaceAll(cwd, 'TOP');
}

/** The output must contain the text `telling`, as two scripts that fail alike would prove nothing. */
export async function expectSameRecipe(script, telling) {
  const [ours, theirs] = await Promise.all([runRecipe(script), runRecipe(script, { subject: findProgram('hg') })]);
  expect(ours).toBe(theirs);
  expect(ours).toContain(telling);
}

/** A repository `r` with one changeset, as the current folder. */
export const ONE_COMMIT = 'hg init r; cd r; echo 1 > f; hg commit -qAm one';

/** Prints what an ended command must not leave behind. */
export const LEFTOVERS = String.raw`ls -A .hg .hg/store | grep -E 'lock|^journal(\.backup.*)?$|pending|\.a$|~$'; ls -A "$TMPDIR"`;
