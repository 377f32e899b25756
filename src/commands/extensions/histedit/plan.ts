import { decodeUserFile } from '../../../foundation/base/encoding';
import { attempt, ParseError } from '../../../foundation/base/errors';
import { firstLine, splitLines, trim, trimEnd, words } from '../../../foundation/base/strings';
import { type ByteString, type NodeId, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { editText } from '../../../foundation/ui/editor';
import { querySingle } from '../../../languages/revset/query';
import { loadTemplates } from '../../../languages/template/formatter';
import { findByPrefix } from '../../../repository/names/names';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import { Repository } from '../../../repository/repository';
import { requireUser } from '../../../repository/workdir/identity';
import { readInputFile } from '../../framework/commit-options';
import { extensionSetting } from '../settings';
import { type Step, VERBS } from './state';

/** The plan that a user writes: a line for each step, with a verb and a changeset. */
const SAVED_PLAN = 'histedit-last-edit.txt';

const MEANINGS: Record<(typeof VERBS)[number], string> = {
  pick: 'keep the changeset',
  edit: 'stop, so that it can be changed or split',
  mess: 'change only its description',
  drop: 'remove it',
  base: 'build the next ones on this changeset, from outside the list',
  fold: 'join it to the one before',
  roll: 'join it to the one before, without its description and date',
};

async function formatPlan(repo: Repository, steps: Step[]): Promise<ByteString> {
  const { ui } = repo;
  const template = extensionSetting(ui.config, 'histedit.summary-template').replace(/^(['"])([^]*)\1$/, '$2');
  const { templater, main } = (await loadTemplates(ui)).literalTemplate(ui.withoutColor(), repo, template);
  const width = Math.max(extensionSetting(ui.config, 'histedit.linelen'), 22);
  const lines = steps.map(({ verb, node }) => {
    const summary = firstLine(templater.show(main, { context: repo.context(repo.changelog.rev(node)) }));
    return ui.encoding.truncate(`${verb.replace('_multi', '')} ${shortNode(node)} ${summary}`, width, '...');
  });
  const advice = [
    'The oldest changeset comes first. Reorder the lines, and change their verbs:',
    '',
    ...VERBS.map((verb) => ` ${verb[0]}, ${verb}: ${MEANINGS[verb]}`),
  ];
  return `${lines.join('\n')}\n\n${advice.map((line) => `${trimEnd(`# ${line}`)}\n`).join('')}`;
}

function parseStep(repo: Repository, line: ByteString): Step {
  const [word, name] = words(line);
  if (name === undefined) throw new ParseError(`malformed line "${line}"`);
  const verb = VERBS.find((one) => one === word || one[0] === word);
  if (!verb) throw new ParseError(`unknown action "${word}"`);
  if (!/^([\da-f]{2})+$/i.test(name)) {
    const found = attempt(() => querySingle(repo, name), 'UNKNOWN_REVISION');
    if (!found) throw new ParseError(`invalid changeset ${name}`);
    return { verb, node: found.node };
  }
  const rev = findByPrefix(repo, name);
  if (typeof rev !== 'number' || rev === WORKING_REV)
    throw new ParseError(`unknown changeset ${shortNode(name)} listed`);
  return { verb, node: repo.node(rev) };
}

/** Every changeset of `expected` must have one step. */
function checkPlan(repo: Repository, steps: Step[], expected: NodeId[], isNew: boolean): Step[] {
  const missing = new Set(expected);
  if (isNew && /fold|roll/.test(steps[0]?.verb ?? ''))
    throw new ParseError(`first changeset cannot use verb "${steps[0]!.verb}"`);
  steps.forEach(({ verb, node }, at) => {
    const [name, isListed, before] = [shortNode(node), expected.includes(node), steps[at - 1]];
    if (verb === 'base' && isListed)
      throw new ParseError(
        `base "${name}" changeset was an edited list candidate`,
        undefined,
        'base must only use unlisted changesets',
      );
    if (verb !== 'base' && !isListed)
      throw new ParseError(`${verb} "${name}" changeset was not a candidate`, undefined, 'only use listed changesets');
    if (verb !== 'base' && !missing.delete(node)) throw new ParseError(`duplicated command for changeset ${name}`);
    if (
      /fold|roll/.test(verb) &&
      /pick|base/.test(before?.verb ?? '') &&
      phaseOf(repo, repo.changelog.rev(before!.node)) === PUBLIC
    )
      throw new ParseError(`cannot fold into public change ${shortNode(before!.node)}`);
  });
  const dropped = [...missing].sort();
  if (!dropped.length) return steps;
  if (!extensionSetting(repo.ui.config, 'histedit.dropmissing')) {
    const name = shortNode(dropped[0]!);
    throw new ParseError(
      `missing rules for changeset ${name}`,
      undefined,
      `use "drop ${name}" to discard, see also: 'hg help -e histedit.config'`,
    );
  }
  if (!steps.length) throw new ParseError('no rules provided', undefined, 'use strip extension to remove commits');
  return [...dropped.map((node): Step => ({ verb: 'drop', node })), ...steps];
}

/** From a file if one is named, and else from the editor, which starts with `steps`. */
export async function askForPlan(
  repo: Repository,
  steps: Step[],
  file: ByteString | undefined,
  isNew: boolean,
): Promise<Step[]> {
  const { ui, hg, root } = repo;
  const plan = file
    ? decodeUserFile(readInputFile(ui, file))
    : await editText(ui, await formatPlan(repo, steps), 'histedit', { HGUSER: await requireUser(ui) }, root.path);
  if (!file) hg.write(SAVED_PLAN, plan);
  try {
    const lines = splitLines(plan)
      .map((line) => trim(line))
      .filter((line) => line && line[0] !== '#');
    return checkPlan(
      repo,
      lines.map((line) => parseStep(repo, line)),
      steps.filter(({ verb }) => verb !== 'base').map(({ node }) => node),
      isNew,
    );
  } catch (error) {
    if (!file) ui.warn(`warning: histedit rules saved to: .hg/${SAVED_PLAN}\n`);
    throw error;
  }
}
