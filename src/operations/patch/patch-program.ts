/** Lets a program that works like Unix's `patch` change the working directory. */
import { toBytes, toByteString } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { splitLines, trimEnd } from '../../foundation/base/strings';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import { describeExit } from '../../foundation/ui/editor';
import { shellPath } from '../../foundation/ui/shell';
import type { Ui } from '../../foundation/ui/ui';
import type { Repository } from '../../repository/repository';
import type { PatchOptions } from './patch-target';

export interface Patched {
  /** The files that were written or removed. */
  paths: RepoPath[];
  /** Why the patch was not applied whole. */
  failure?: HgError;
  /** Whether the failure only says that the patch does not fit, and not that it is malformed. */
  isMisfit?: boolean;
  /** Whether a hunk fitted only without some of its context. */
  hasFuzz?: boolean;
}

/** The program quotes a name that has spaces. */
const FILE_LINE = /^patching file (?:'(.* .*)'|(.*))$/;

/** Passes on the program's warnings, each file's after its name, and returns the names. */
function relayOutput(ui: Ui, lines: ByteString[]): ByteString[] {
  const names: ByteString[] = [];
  let unannounced: ByteString | undefined;
  for (const line of lines) {
    ui.note(`${line}\n`);
    const [, quoted, name = quoted] = FILE_LINE.exec(line) ?? [];
    if (name !== undefined) {
      names.push(name);
      unannounced = name;
    } else if (/with fuzz|FAILED|saving rejects to file/.test(line)) {
      ui.warn(unannounced === undefined ? `${line}\n` : `${unannounced}\n${line}\n`);
      unannounced = undefined;
    }
  }
  return names;
}

/** Needs a host with a shell. */
export function runPatchProgram(
  { ui, root }: Repository,
  program: ByteString,
  diff: ByteString,
  { strip, prefix }: PatchOptions,
): Patched {
  const { host } = ui;
  const folder = prefix ? root.join(trimEnd(prefix, '/')) : root.path;
  const command = `${program} -d ${shellPath(host, folder)} -p${strip}`;
  ui.output.flush();
  const { exitCode, output } = host.runShell!({ command, cwd: host.cwd, env: {}, input: toBytes(diff) });
  const lines = splitLines(toByteString(output)).map((line) => trimEnd(line));
  return {
    paths: relayOutput(ui, lines).map((name) => prefix + name),
    isMisfit: exitCode !== 0,
    hasFuzz: lines.some((line) => line.includes('with fuzz')),
    failure: exitCode ? new HgError('STATE', `patch command failed: ${describeExit(exitCode)}`) : undefined,
  };
}
