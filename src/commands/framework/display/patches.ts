import type { ByteString } from '../../../foundation/base/types';
import { countChanges, type FileCounts, formatDiffstat } from '../../../foundation/diff/diffstat';
import { type FilePatch, formatFilePatch } from '../../../foundation/diff/file-patch';
import { formatHunk, formatHunkHeader } from '../../../foundation/diff/hunks';
import type { DiffOptions } from '../../../foundation/diff/options';
import { paintFilePatch } from '../../../foundation/diff/paint';
import { pathBelow } from '../../../foundation/base/paths';
import { type ChangeScope, type FilePair, patchesBetween } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';

export interface PatchScope extends ChangeScope {
  /** Leaves hunks out of a file's patch. */
  narrow?: (pair: FilePair, patch: FilePatch) => FilePatch;
}

function* narrowedPatches(
  base: Context,
  target: Context,
  options: DiffOptions,
  scope: PatchScope,
): Generator<[FilePair, FilePatch]> {
  for (const [pair, patch] of patchesBetween(base, target, options, scope))
    yield [pair, scope.narrow?.(pair, patch) ?? patch];
}

export function writePatch(base: Context, target: Context, options: DiffOptions, scope: PatchScope = {}): void {
  const { ui } = base.repo;
  for (const [, patch] of narrowedPatches(base, target, options, scope)) {
    ui.write(
      ui.painter ? paintFilePatch(patch, ui.painter, options.wordDiff) : formatFilePatch({ ...patch, hunks: [] }),
    );
    for (const hunk of ui.painter ? [] : patch.hunks) {
      ui.write(hunk.body ? formatHunkHeader(hunk) : formatHunk(hunk));
      if (hunk.body) ui.writeBytes(hunk.body);
    }
  }
}

export function countPatch(base: Context, target: Context, options: DiffOptions, scope: PatchScope = {}): FileCounts[] {
  const shown = (path: ByteString | undefined) =>
    (base.repo.options.nesting?.prefix ?? '') + pathBelow(scope.root ?? '', path!)!;
  return Array.from(
    narrowedPatches(base, target, { ...options, context: 0, noBinary: true }, scope),
    ([{ before, after, copy }, patch]) =>
      countChanges(patch, copy === 'rename' ? `${shown(before)} => ${shown(after)}` : shown(after ?? before)),
  );
}

/** `margin` is the width that a graph takes beside it. */
export function writeDiffstat(
  base: Context,
  target: Context,
  options: DiffOptions,
  scope: PatchScope = {},
  margin = 0,
): void {
  const { ui } = base.repo;
  const files = countPatch(base, target, options, scope);
  const width = ui.isPlain() ? 80 : ui.columns - margin;
  ui.write(formatDiffstat(files, width, ui.encoding, (text, labels) => ui.label(text, labels)));
}
