import { HgError } from '../../../foundation/base/errors';
import { WORKING_REV } from '../../../foundation/base/types';
import { queryRevs } from '../../../languages/revset/query';
import { advancePhase, retractPhase } from '../../../repository/names/name-writes';
import { DRAFT, phaseName, phaseOf, PUBLIC, SECRET } from '../../../repository/names/phases';
import { transact } from '../../../repository/transactions/transaction';
import { requireCommitted } from '../../../repository/require-committed';
import { defineCommand, flag, list } from '../../framework/command';

const PHASES_BY_OPTION = [
  ['public', PUBLIC],
  ['draft', DRAFT],
  ['secret', SECRET],
] as const;

export default defineCommand({
  usage: '[-p|-d|-s] [-f] [-r] [REV...]',
  summary: 'show or set the phase of changesets',
  help: `Public changesets are shared and must not change, draft ones may be shared, and secret ones are not. Moving
    towards secret needs --force. Uses the working directory's parents unless revisions are given.`,
  options: {
    public: flag('p', 'make them public'),
    draft: flag('d', 'make them drafts'),
    secret: flag('s', 'make them secret'),
    force: flag('f', 'allow a move towards secret'),
    rev: list('r', 'REV', 'the changesets'),
  },
  async run({ ui, repo, args, options }) {
    const [phase, other] = PHASES_BY_OPTION.filter(([name]) => options[name]).map(([, value]) => value);
    if (other !== undefined) throw new HgError('INPUT', 'only one phase can be specified');
    const specs = [...args, ...options.rev];
    const revs = specs.length ? [...queryRevs(repo, specs)] : repo.context(WORKING_REV).parents.map(({ rev }) => rev);
    requireCommitted(revs);
    if (phase === undefined) return ui.write(revs.map((rev) => `${rev}: ${phaseName(repo, rev)}\n`).join(''));
    const moved = await transact(repo, 'phase', (transaction) => {
      if (!revs.length) throw new HgError('INPUT', 'empty revision set');
      advancePhase(repo, transaction, revs, phase);
      if (options.force) retractPhase(repo, transaction, revs, phase);
      return transaction.phaseMoves.size;
    });
    const refused = revs.filter((rev) => phaseOf(repo, rev) < phase).length;
    if (refused) ui.warn(`cannot move ${refused} changesets to a higher phase, use --force\n`);
    if (!moved) ui.warn('no phases changed\n');
    else if (refused || ui.isVerbose) ui.status(`phase changed for ${moved} changesets\n`);
    return refused ? 1 : 0;
  },
});
