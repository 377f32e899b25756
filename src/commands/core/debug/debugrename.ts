import { matchFiles, querySingle } from '../../../languages/revset/query';
import { Changeset } from '../../../repository/changesets/context';
import { requireCommitted } from '../../../repository/require-committed';
import { fromCurrentFolder, warnOfBadFiles } from '../../../repository/workdir/path-display';
import { defineCommand, text } from '../../framework/command';

export default defineCommand({
  usage: '[-r REV] [FILE]...',
  summary: 'show the copy source that is stored with files',
  help: "Shows the source's path and hash, for each file's version in a changeset.",
  options: { rev: text('r', 'REV', 'the changeset to look at') },
  run({ ui, repo, args, options }) {
    const { rev } = querySingle(repo, options.rev);
    requireCommitted([rev]);
    const changeset = new Changeset(repo, rev);
    const show = fromCurrentFolder(repo);
    const matcher = matchFiles(changeset, { patterns: args });
    for (const path of changeset.paths(matcher, warnOfBadFiles(repo))) {
      const filelog = repo.store.filelog(path);
      const source = filelog.copySource(filelog.rev(changeset.file(path).node));
      ui.write(source ? `${show(path)} renamed from ${source.path}:${source.node}\n` : `${show(path)} not renamed\n`);
    }
  },
});
