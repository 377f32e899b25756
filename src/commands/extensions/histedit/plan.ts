/** Gets the plan of an edit from the user. */
import { decodeUserFile } from '../../../foundation/base/encoding';
import { attempt, ParseError } from '../../../foundation/base/errors';
import { firstLine, trimEnd } from '../../../foundation/base/strings';
import { asNode, type ByteString, type NodeId, shortNode } from '../../../foundation/base/types';
import { editText } from '../../../foundation/ui/editor';
import { querySingle } from '../../../languages/revset/query';
import { loadTemplates } from '../../../languages/template/formatter';
import { findByPrefix } from '../../../repository/names/names';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import { Repository } from '../../../repository/repository';
import { requireCommitted } from '../../../repository/require-committed';
import { requireUser } from '../../../repository/workdir/identity';
import { readInputFile } from '../../framework/commit-options';
import { extensionSetting } from '../settings';
import { applyAutoVerbs } from './auto-verbs';
import { checkPlan, parsePlan } from './plan-rules';
import { SAVED_PLAN, type Step, VERBS } from './state';

/** Room for a verb, a short hash and an ellipsis. */
const NARROWEST_LINE = 22;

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
  const template = extensionSetting(ui.config, 'histedit.summary-template');
  const { templater, main } = (await loadTemplates(ui)).literalTemplate(ui.withoutColor(), repo, template);
  const width = Math.max(extensionSetting(ui.config, 'histedit.linelen'), NARROWEST_LINE);
  const contextOf = (node: NodeId) => repo.context(repo.changelog.rev(node));
  const proposed = extensionSetting(ui.config, 'experimental.histedit.autoverb')
    ? applyAutoVerbs(steps, ({ node }) => firstLine(contextOf(node).description))
    : steps;
  const lines = proposed.map(({ verb, node }) => {
    const summary = firstLine(templater.show(main, { context: contextOf(node) }));
    return ui.encoding.truncate(`${verb} ${shortNode(node)} ${summary}`, width, '...');
  });
  const advice = [
    'The oldest changeset comes first. Reorder the lines, and change their verbs:',
    '',
    ...VERBS.map((verb) => ` ${verb[0]}, ${verb}: ${MEANINGS[verb]}`),
  ];
  return `${lines.join('\n')}\n\n${advice.map((line) => `${trimEnd(`# ${line}`)}\n`).join('')}`;
}

/** An even number of hex digits is the start of a hash, which is looked up later. Anything else is a revset. */
function resolveName(repo: Repository, name: ByteString): NodeId {
  if (!/^([\da-f]{2})+$/i.test(name)) {
    const found = attempt(() => querySingle(repo, name), 'UNKNOWN_REVISION');
    if (!found) throw new ParseError(`invalid changeset ${name}`);
    return found.node;
  }
  return asNode(name.toLowerCase());
}

function resolvePrefix(repo: Repository, name: NodeId): NodeId {
  const rev = findByPrefix(repo, name);
  if (typeof rev !== 'number') throw new ParseError(`unknown changeset ${shortNode(name)} listed`);
  requireCommitted([rev]);
  return repo.node(rev);
}

/** Reads the plan from `file`, or else opens the editor on `steps`. */
export async function askForPlan(repo: Repository, steps: Step[], file: ByteString | undefined): Promise<Step[]> {
  const { ui, hg, root } = repo;
  const plan = file
    ? decodeUserFile(readInputFile(ui, file))
    : await editText(ui, await formatPlan(repo, steps), 'histedit', { HGUSER: await requireUser(ui) }, root.path);
  if (!file) hg.write(SAVED_PLAN, plan);
  const planned = parsePlan(plan, (name) => resolveName(repo, name));
  try {
    return checkPlan(planned, {
      resolve: (prefix) => resolvePrefix(repo, prefix),
      expected: steps.map(({ node }) => node),
      dropsMissing: extensionSetting(ui.config, 'histedit.dropmissing'),
      isPublic: (node) => phaseOf(repo, repo.changelog.rev(node)) === PUBLIC,
    });
  } catch (error) {
    if (hg.has(SAVED_PLAN)) ui.warn(`warning: histedit rules saved to: .hg/${SAVED_PLAN}\n`);
    throw error;
  }
}
