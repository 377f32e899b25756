import { defineCommand, flag } from '../../framework/command';
import { commit, COMMIT_OPTIONS } from '../../framework/shared/committing';

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'record changes as a new changeset',
  help: `Records all changes, or those to the given files. Without a description it opens the editor. Exits with 1 if
  nothing changed.

  With --amend the changes join those of the working directory's parent, which is replaced and kept in .hg/strip-backup.`,
  repository: 'inferred',
  changes: true,
  options: { ...COMMIT_OPTIONS, interactive: flag('i', 'ask about each change') },
  run: ({ repo, args, options }) => commit(repo, args, options),
});
