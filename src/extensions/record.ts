import { HgError } from '../base/errors';
import { commit, COMMIT_OPTIONS } from '../commands/changing/commit';
import { defineCommand } from '../commands/command';
import { whitespaceOptions } from '../commands/common-options';
import { isInteractive } from '../ui/prompt';

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'choose the changes to commit',
  help: 'The same as commit --interactive.',
  repository: 'inferred',
  changes: true,
  options: { ...COMMIT_OPTIONS, ...whitespaceOptions },
  run({ ui, repo, args, options }) {
    if (!isInteractive(ui)) throw new HgError('ABORT', 'running non-interactively, use commit instead');
    return commit(repo, args, { ...options, interactive: true });
  },
});
