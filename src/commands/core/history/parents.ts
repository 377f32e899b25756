import { HgError } from '../../../foundation/base/errors';
import { NULL_REV, WORKING_REV } from '../../../foundation/base/types';
import { matchFiles, querySingle } from '../../../languages/revset/query';
import { defineCommand, text } from '../../framework/command';
import { styleOptions } from '../../framework/common-options';
import { showChangesets } from '../../framework/display/changesets';

export default defineCommand({
  usage: '[-r REV] [FILE]',
  summary: 'show what the working directory, or a changeset, is based on',
  help: 'With a file, shows the changeset that last changed it before that point.',
  repository: 'inferred',
  argumentCount: [0, 1],
  options: { rev: text('r', 'REV', "show this changeset's parents"), ...styleOptions },
  run({ repo, args, options }) {
    const context = querySingle(repo, options.rev, WORKING_REV);
    let revs = context.parents.map(({ rev }) => rev);
    if (args[0]) {
      const { kind, named } = matchFiles(context, { patterns: args });
      if (kind === 'pattern' || named.length !== 1) throw new HgError('INPUT', 'can only specify an explicit filename');
      revs = context.parents.flatMap((parent) => parent.findFile(named[0]!)?.linkRev ?? []);
      if (!revs.length) throw new HgError('INPUT', `'${named[0]}' not found in manifest`);
    }
    return showChangesets(
      repo,
      revs.filter((rev) => rev !== NULL_REV),
      options,
    );
  },
});
