import { HgError } from '../../base/errors';
import { WORKING_REV } from '../../base/types';
import { phaseName } from '../../repo/phases';
import { queryRevs } from '../../revset/query';
import { defineCommand, list } from '../command';

export default defineCommand({
  usage: '[-r] [REV...]',
  summary: 'show the phase of changesets',
  help: "Shows the working directory's parents unless revisions are given.",
  options: { rev: list('r', 'REV', 'the changesets') },
  run({ ui, repo, args, options }) {
    const specs = [...args, ...options.rev];
    const revs = specs.length ? [...queryRevs(repo, specs)] : repo.context(WORKING_REV).parents.map(({ rev }) => rev);
    if (revs.includes(WORKING_REV)) throw new HgError('ABORT', 'working directory revision cannot be specified');
    for (const rev of revs) ui.write(`${rev}: ${phaseName(repo, rev)}\n`);
  },
});
