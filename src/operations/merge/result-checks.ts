/** Doubts a merge tool's success, and mends its line ends, as far as its settings ask for it. */
import { type Bytes, equalBytes, NO_BYTES, toBytes, toByteString } from '../../foundation/base/bytes';
import { FileError } from '../../foundation/base/errors';
import { isBinary } from '../../foundation/kernel/texts';
import { confirm } from '../../foundation/ui/prompt';
import type { FileConflict } from './file-conflict';
import type { Tool } from './tool-choice';

export const CONFLICT_MARKER = /^(<{7}.*|={7}.*|-{7} .*|\+{7} .*|>{7}.*)$/m;

const CHECKS = ['changed', 'conflicts', 'prompt'] as const;

const lineEndOf = (data: Bytes) =>
  isBinary(data) ? undefined : ['\r\n', '\r', '\n'].find((end) => toByteString(data).includes(end));

/** Fails if the tool deleted the file. */
function readResult({ repo: { root }, path }: FileConflict): Bytes {
  const kind = root.stat(path)?.kind;
  if (!kind) throw new FileError('ENOENT', root.join(path));
  return kind === 'file' ? root.read(path)! : NO_BYTES;
}

function restoreLineEnds({ repo: { root }, path, local }: FileConflict, result: Bytes): void {
  const wanted = lineEndOf(local.data!);
  const found = lineEndOf(result);
  if (wanted && found && wanted !== found)
    root.vfs.write(root.join(path), toBytes(toByteString(result).replaceAll(found, wanted)));
}

/** Returns whether the file is merged, after the checks that the tool's settings ask for. */
export async function checkResult(conflict: FileConflict, tool: Tool, hasSucceeded: boolean): Promise<boolean> {
  const { repo, path, show, local } = conflict;
  const { ui } = repo;
  let isMerged = hasSucceeded;
  const wantsCheck = (kind: (typeof CHECKS)[number]) =>
    ui.config.value('merge-tools.*.check', tool.name).includes(kind) ||
    ui.config.value(`merge-tools.*.check${kind}`, tool.name);
  const fixesLineEnds = ui.config.value('merge-tools.*.fixeol', tool.name);
  if (!fixesLineEnds && !CHECKS.some(wantsCheck)) return isMerged;
  if (isMerged && wantsCheck('conflicts') && CONFLICT_MARKER.test(toByteString(readResult(conflict)))) isMerged = false;
  if (wantsCheck('prompt'))
    isMerged = (await confirm(ui, `was merge of '${show(path)}' successful (yn)?`, false)) && isMerged;
  else if (isMerged && wantsCheck('changed') && equalBytes(readResult(conflict), local.data!)) {
    isMerged = await confirm(ui, ` output file ${show(path)} appears unchanged\nwas merge successful (yn)?`, false);
  }
  if (fixesLineEnds) restoreLineEnds(conflict, readResult(conflict));
  return isMerged;
}
