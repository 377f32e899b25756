/** A mail for each changeset, after an introduction to them all. */
import { basename } from '../../../foundation/base/paths';
import { splitLines, trim, trimEnd } from '../../../foundation/base/strings';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { losslessOptions } from '../../../foundation/diff/configured';
import { type FileCounts, formatDiffstat } from '../../../foundation/diff/diffstat';
import type { DiffOptions } from '../../../foundation/diff/options';
import { ALL_FILES } from '../../../foundation/match/matcher';
import type { Ui } from '../../../foundation/ui/ui';
import { renderTemplate } from '../../../languages/template/templater';
import { listOf } from '../../../languages/template/values';
import { hasChanges } from '../../../operations/update/update';
import type { Context } from '../../../repository/changesets/context';
import { tagsAt } from '../../../repository/names/tags';
import type { Repository } from '../../../repository/repository';
import { exportedText } from '../../framework/display/exported-patch';
import { countPatch } from '../../framework/display/patches';
import { extensionSetting } from '../settings';
import { ASCII, isAscii, labelPatch, LATIN_1 } from './charsets';
import { type Draft, introductionText, wordsPart } from './drafts';
import { multipart, type Part, textPart, withHeaders } from './mime';
import type { Options } from './options';
import { askForText } from './questions';

const DIFFSTAT_WIDTH = 80;
const DIFF_START = /^diff (-r|--git)/m;
/** The header of `export`, and the description's first line, which is the subject. */
const ABOVE_PLAIN_PATCH = /^(# [^\n]*\n)*[^\n]*\n([ \t\r]*\n)*/;

function wantsIntroduction(ui: Ui, count: number, { intro, desc }: Options): boolean {
  const setting = extensionSetting(ui.config, 'patchbomb.intro');
  if (intro || desc || setting === 'always') return true;
  if (setting !== 'auto' && setting !== 'never')
    ui.warn(`warning: invalid patchbomb.intro value "${setting}"\n(should be one of always, never, auto)\n`);
  return setting !== 'never' && count > 1;
}

/** What the patch's description says beyond the subject. */
function furtherDescription(exported: ByteString): ByteString {
  const lines = splitLines(exported.split(DIFF_START)[0]!).filter((line) => !line.startsWith('#'));
  return trim(lines.slice(1).join('\n')) || 'Patch subject is complete summary.';
}

class Series {
  private readonly ui: Ui;

  constructor(
    private readonly repo: Repository,
    private readonly contexts: Context[],
    private readonly diffOptions: DiffOptions,
    private readonly options: Options,
  ) {
    this.ui = repo.ui;
  }

  /** Such as `01 of 12`. The introduction is number 0. */
  private position(number: number): ByteString {
    const total = String(this.contexts.length);
    return `${String(number).padStart(total.length, '0')} of ${total}`;
  }

  private prefix(context: Context | undefined, position: ByteString): ByteString {
    const { ui, repo, options } = this;
    const template = extensionSetting(ui.config, 'patchbomb.flagtemplate');
    const fields = { flags: listOf(options.flag, 'flag') };
    const flags = template ? renderTemplate(ui, repo, template, { context, fields }) : options.flag.join(' ');
    return `[${['PATCH', position, flags].filter(Boolean).join(' ')}]`;
  }

  private diffstat(contexts: Context[]): ByteString {
    const files: FileCounts[] = contexts.flatMap((context) => countPatch(context.p1, context, this.diffOptions));
    return formatDiffstat(files, DIFFSTAT_WIDTH, this.ui.encoding, (text) => text);
  }

  /** Undefined if the user gives it no subject. */
  async introduction(sender: ByteString): Promise<Draft | undefined> {
    const { ui, repo, contexts, options } = this;
    const newest = contexts.toSorted((left, right) => left.rev - right.rev).at(-1);
    const prefix = this.prefix(newest, this.position(0));
    const title = options.subject || (await askForText(ui, `(optional) Subject: ${prefix}`));
    if (!title) return undefined;
    const diffstat = options.diffstat ? this.diffstat(contexts) : '';
    const text = await introductionText(repo, sender, options.diffstat ? `\n${diffstat}` : '', options);
    return { subject: `${prefix} ${title}`, content: wordsPart(ui, text, options), diffstat };
  }

  private patchPart(subtype: string, text: ByteString): Part {
    if (!this.options.test) return textPart(subtype, labelPatch(this.ui, text), true);
    return textPart(subtype, { charset: isAscii(text) ? ASCII : LATIN_1, bytes: text });
  }

  /** A tag such as mq's gives the name, and else the repository does. */
  private attachment({ rev }: Context, number: number, patch: ByteString): Part {
    const total = this.contexts.length;
    const suffix = total > 1 ? `-${String(number).padStart(String(total).length, '0')}` : '';
    const name =
      tagsAt(this.repo, rev).find((tag) => /\.(patch|diff)$/.test(tag)) ??
      `${basename(this.repo.root.path)}${suffix}.patch`;
    const disposition = `${this.options.attach ? 'attachment' : 'inline'}; filename=${name}`;
    return withHeaders(this.patchPart('x-patch', patch), [['Content-Disposition', disposition]]);
  }

  private content(context: Context, number: number, exported: ByteString, diffstat: ByteString): Part {
    const { ui, options } = this;
    const patch = options.plain ? exported.replace(ABOVE_PLAIN_PATCH, '') : exported;
    const counts = options.diffstat ? `${diffstat}\n\n` : '';
    if (!options.attach && !options.inline) return this.patchPart('plain', counts + patch);
    const description = options.attach ? `${furtherDescription(exported)}\n\n\n` : '';
    const text = options.body ? counts + patch : description + counts;
    const words = text ? [wordsPart(ui, text, options, options.body)] : [];
    return multipart([...words, this.attachment(context, number, patch)]);
  }

  patch(index: number, isNumbered: boolean): Draft {
    const { contexts, options } = this;
    const context = contexts[index]!;
    const number = index + 1;
    const exported = exportedText(context, this.diffOptions, this.pullLines(context));
    const diffstat = this.diffstat([context]);
    const firstOfText = splitLines(exported).find((line) => !line.startsWith('#')) ?? '';
    const title = (!isNumbered && options.subject) || trimEnd(trim(firstOfText), '. ');
    return {
      subject: `${this.prefix(context, isNumbered ? this.position(number) : '')} ${title}`,
      content: this.content(context, number, exported, diffstat),
      diffstat,
      patch: { node: context.node, number, total: contexts.length },
    };
  }

  private pullLines({ shortName }: Context): ByteString[] {
    const address = extensionSetting(this.ui.config, 'patchbomb.publicurl');
    return address ? [`# Available At ${address}`, `#              hg pull ${address} -r ${shortName}`] : [];
  }
}

export async function draftPatches(
  repo: Repository,
  revs: Rev[],
  sender: ByteString,
  options: Options,
): Promise<Draft[]> {
  const { ui } = repo;
  const working = repo.context(WORKING_REV);
  if (revs.includes(working.p1.rev) && hasChanges(working.statusSince(working.p1, ALL_FILES, {})))
    ui.warn('warning: working directory has uncommitted changes\n');
  const contexts = revs.map((rev) => repo.context(rev));
  const diffOptions = await losslessOptions(ui.config, options.git, (message) => ui.warn(message));
  const series = new Series(repo, contexts, diffOptions, options);
  ui.write(`this patch series consists of ${revs.length} patches.\n\n`);
  const introduction = wantsIntroduction(ui, revs.length, options) ? await series.introduction(sender) : undefined;
  const patches = revs.map((_, index) => series.patch(index, !!introduction || revs.length > 1));
  return introduction ? [introduction, ...patches] : patches;
}
