/** What the plain, data and template displays of changesets have in common. */
import type { ByteString } from '../../../foundation/base/types';
import type { DiffOptions } from '../../../foundation/diff/options';
import type { Context } from '../../../repository/changesets/context';
import type { DiffBase } from './diff-base';
import { type PatchScope, writeDiffstat, writePatch } from './patches';

export interface DisplayOptions {
  template?: ByteString;
  style?: ByteString;
  patch?: boolean;
  stat?: boolean;
  git?: boolean;
  copies?: boolean;
  /** Show nothing of a changeset whose patch cannot be read. */
  isAllOrNothing?: boolean;
  /** Which files' changes to show for a changeset. */
  scopeOf?: (context: Context) => PatchScope;
}

export interface ChangesetDisplay {
  /** What goes before a changeset and is not part of it, such as a heading for each day. */
  heading(context: Context): ByteString;
  /** `graphWidth` is the width that a graph takes beside it. */
  write(context: Context, graphWidth?: number): void;
  end(): void;
}

/** Writes the diffstat and patch of a changeset, as far as the options ask for them. */
export class ChangeWriter {
  constructor(
    private readonly options: DisplayOptions,
    private readonly diffOptions: DiffOptions,
    private readonly baseOf: DiffBase,
  ) {}

  writeStat(context: Context, graphWidth?: number): void {
    writeDiffstat(this.baseOf(context), context, this.diffOptions, this.options.scopeOf?.(context), graphWidth);
  }

  writePatch(context: Context): void {
    writePatch(this.baseOf(context), context, this.diffOptions, this.options.scopeOf?.(context));
  }

  /** A blank line follows each of the two. */
  write(context: Context, graphWidth?: number): void {
    const { ui } = context.repo;
    if (this.options.stat) {
      this.writeStat(context, graphWidth);
      ui.write('\n');
    }
    if (this.options.patch) {
      this.writePatch(context);
      ui.write('\n');
    }
  }
}
