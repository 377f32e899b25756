/** How `grep` shows a matching line. */
import { formatDate, formatShortDate } from '../../../foundation/base/date-format';
import { shortUserOf } from '../../../foundation/base/people';
import type { PythonRegExp } from '../../../foundation/base/regexp';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import type { Formatter } from '../../../languages/template/formatter';
import { DateValue, recordsOf } from '../../../languages/template/values';
import type { Context } from '../../../repository/changesets/context';
import type { MatchingLine } from '../../../repository/files/content-search';
import type { Repository } from '../../../repository/repository';
import { pathShower } from '../../../repository/workdir/path-display';

export interface Hit {
  context: Context;
  path: RepoPath;
  line: MatchingLine;
  /** With `--diff`, whether the line was added or removed. */
  change: '+' | '-' | '';
  inBinary: boolean;
}

export interface HitStyle {
  showsRev: boolean;
  lineNumber?: boolean;
  user?: boolean;
  date?: boolean;
  text?: boolean;
  filesWithMatches?: boolean;
  print0?: boolean;
}

type LinePart = { text: ByteString; matched: boolean };

/** Cuts a line into its matches and the text between them. Only the first match may be empty. */
export function splitAtMatches({ text, start, end }: MatchingLine, pattern: PythonRegExp): LinePart[] {
  const parts: LinePart[] = [];
  let done = 0;
  let match: { start: number; end: number } | undefined = { start, end };
  while (match) {
    if (match.end > match.start || !parts.length) {
      if (match.start > done) parts.push({ text: text.slice(done, match.start), matched: false });
      parts.push({ text: text.slice(match.start, match.end), matched: true });
      done = match.end;
    }
    // After an empty match the search moves on by one, or it would find the same again.
    const next: number = Math.max(match.end, match.start + 1);
    match = next < text.length ? pattern.search(text, next) : undefined;
  }
  if (done < text.length) parts.push({ text: text.slice(done), matched: false });
  return parts;
}

export class HitPrinter {
  private readonly show: (path: RepoPath) => ByteString;
  private readonly separator: ByteString;
  private readonly ui: Ui;

  constructor(
    repo: Repository,
    private readonly formatter: Formatter,
    private readonly pattern: PythonRegExp,
    private readonly style: HitStyle,
  ) {
    this.ui = repo.ui;
    this.show = pathShower(repo, false);
    this.separator = repo.ui.label(style.print0 ? '\0' : ':', 'grep.sep');
  }

  print(hit: Hit): void {
    const { context, path, line, change, inBinary } = hit;
    const hidesText = this.style.filesWithMatches || (inBinary && !this.style.text);
    const parts = hidesText ? undefined : splitAtMatches(line, this.pattern);
    const fields = {
      path,
      rev: context.rev,
      node: context.node,
      lineno: line.number,
      change: change || undefined,
      user: () => context.user,
      date: () => new DateValue(context.date),
      texts: parts && recordsOf(parts, ({ text }) => text as ByteString),
    };
    this.formatter.item({ context, fields }, () => this.plainLine(hit, parts));
  }

  private plainLine(hit: Hit, parts: LinePart[] | undefined): ByteString {
    const { ui, style } = this;
    const columns = this.leadingColumns(hit).filter(Boolean);
    const labelled = parts?.map(({ text, matched }) => ui.label(text, matched ? 'grep.match' : ''));
    if (!style.filesWithMatches) columns.push(labelled?.join('') ?? ' Binary file matches');
    return columns.join(this.separator) + (style.print0 ? '\0' : '\n');
  }

  private leadingColumns({ context, path, line, change }: Hit): ByteString[] {
    const { ui, style } = this;
    const columns = [ui.label(this.show(path), 'grep.filename')];
    if (style.showsRev) columns.push(ui.label(String(context.rev), 'grep.rev'));
    if (style.lineNumber) columns.push(ui.label(String(line.number), 'grep.linenumber'));
    if (change) columns.push(ui.label(change, `${change === '+' ? 'grep.inserted' : 'grep.deleted'} grep.change`));
    if (style.user) columns.push(ui.label(ui.isVerbose ? context.user : shortUserOf(context.user), 'grep.user'));
    if (style.date)
      columns.push(ui.label(ui.isQuiet ? formatShortDate(context.date) : formatDate(context.date), 'grep.date'));
    return columns;
  }
}
