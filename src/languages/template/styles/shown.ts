/** The facts of a changeset that styles show. A map file's aliases of these keywords take their place. */
import type { HgDate } from '../../../foundation/base/date-format';
import { type ByteString, shortNode } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import type { Scope } from '../scope';
import { toDate, toText } from '../values';

export class Shown {
  constructor(
    readonly context: Context,
    private readonly scope: Scope,
  ) {}

  private aliasText(keyword: string): ByteString | undefined {
    const value = this.scope.library.aliasValue(keyword, this.scope);
    return value === undefined ? undefined : toText(value);
  }

  get rev(): ByteString {
    return this.aliasText('rev') ?? String(this.context.rev);
  }

  get node(): ByteString {
    return this.aliasText('node') ?? this.context.node;
  }

  /** `rev:hash`, with the whole hash when debugging. */
  get id(): ByteString {
    return `${this.rev}:${this.scope.ui.isDebug ? this.node : shortNode(this.node)}`;
  }

  get user(): ByteString {
    return this.aliasText('author') ?? this.context.user;
  }

  get description(): ByteString {
    return this.aliasText('desc') ?? this.context.description;
  }

  get date(): HgDate {
    const value = this.scope.library.aliasValue('date', this.scope);
    return value === undefined ? this.context.date : toDate(value, this.scope.ui);
  }
}
