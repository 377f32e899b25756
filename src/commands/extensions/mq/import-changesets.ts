/** Making applied patches of existing changesets. */
import { attempt } from '../../../foundation/base/errors';
import { asciiLower, firstLine } from '../../../foundation/base/strings';
import type { ByteString, Rev } from '../../../foundation/base/types';
import { openFormatter } from '../../../languages/template/formatter';
import type { Context } from '../../../repository/changesets/context';
import { descendants, headsOf } from '../../../repository/graph/graph';
import { retractPhase } from '../../../repository/names/name-writes';
import { phaseOf, PUBLIC, SECRET } from '../../../repository/names/phases';
import { transact } from '../../../repository/transactions/transaction';
import { exportOne } from '../../framework/display/exported-patch';
import { extensionSetting } from '../settings';
import { type DiffFormat, diffFormatFor, patchDiffOptions, usesGit } from './patch-diffs';
import { type Queue, refuse, STATE_FILES } from './queue';
import { trackNewPatches } from './versioning';

const LONGEST_MADE_NAME = 75;

function isFreeName(queue: Queue, name: ByteString): boolean {
  const passesCheck = () => {
    queue.checkName(name);
    return true;
  };
  return !queue.series.includes(name) && !!attempt(passesCheck, 'ABORT');
}

/** A name made of the words in the first line of the description, with a number added if it is taken. */
function nameFor(queue: Queue, { description, rev }: Context): ByteString {
  const words = asciiLower(firstLine(description)).match(/[a-z\d]+/g) ?? [];
  const made = words.join('_').slice(0, LONGEST_MADE_NAME);
  const stem = made && !STATE_FILES.includes(made) ? made : `${rev}.diff`;
  let name = stem;
  for (let number = 1; !isFreeName(queue, name); number++) name = `${stem}__${number}`;
  return name;
}

/** The queue must be able to pop the changesets, so nothing but applied patches may descend from them. */
function requireOnlyPatchesAbove(queue: Queue, newest: Rev, oldest: Rev): void {
  const { repo, applied, top } = queue;
  const [head, otherHead] = headsOf(repo, [...descendants(repo, [newest])]);
  if (otherHead !== undefined) throw refuse(`revision ${oldest} is the root of more than one branch`);
  if (applied.some(({ node }) => node === repo.node(newest))) throw refuse(`revision ${newest} is already managed`);
  if (top && head !== repo.findRev(top.node)) throw refuse(`revision ${newest} is not the parent of the queue`);
  if (!top && head !== newest) throw refuse(`revision ${newest} has unmanaged children`);
}

function requireFitsBelow(queue: Queue, { rev, parents }: Context): void {
  const { repo, applied } = queue;
  if (phaseOf(repo, rev) === PUBLIC) throw refuse(`revision ${rev} is not mutable`, "see 'hg help phases' for details");
  if (parents.length > 1) throw refuse(`cannot import merge revision ${rev}`);
  const expected = applied.length ? queue.baseOf(applied[0]!) : rev;
  if (expected !== rev) throw refuse(`revision ${rev} is not the parent of ${expected}`);
}

async function exportedText({ ui, repo }: Queue, context: Context, format: DiffFormat): Promise<ByteString> {
  const parts: ByteString[] = [];
  const formatter = await openFormatter(ui, repo, 'export', undefined, (part) => parts.push(part));
  exportOne(formatter, context, await patchDiffOptions(ui, usesGit(format, context.p1, context)), false, false);
  formatter.end();
  return parts.join('');
}

/** Each changeset becomes the lowest applied patch, so `revs` starts with the newest. Those before a failure stay. */
export async function importChangesets(
  queue: Queue,
  revs: Rev[],
  options: { name?: ByteString; force?: boolean; git?: boolean },
): Promise<void> {
  const { repo, ui } = queue;
  requireOnlyPatchesAbove(queue, revs[0]!, revs.at(-1)!);
  const format = diffFormatFor(ui, options);
  const imported: ByteString[] = [];
  try {
    await transact(repo, 'qimport', async (transaction) => {
      for (const rev of revs) {
        const context = repo.context(rev);
        requireFitsBelow(queue, context);
        const name = options.name || nameFor(queue, context);
        queue.requireUnlisted(name);
        queue.checkName(name, options.force);
        ui.note(`${queue.pathOf(name)}\n`);
        queue.folder.write(name, await exportedText(queue, context, format));
        queue.lines.unshift(name);
        queue.applied.unshift({ node: context.node, name });
        imported.push(name);
        if (extensionSetting(ui.config, 'mq.secret')) retractPhase(repo, transaction, [rev], SECRET);
      }
    });
  } finally {
    queue.save();
    await trackNewPatches(queue, imported);
  }
}
