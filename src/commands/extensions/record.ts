import { HgError } from '../../foundation/base/errors';
import { isInteractive } from '../../foundation/ui/prompt';
import { defineCommand } from '../framework/command';
import { whitespaceOptions } from '../framework/common-options';
import { commit, COMMIT_OPTIONS } from '../framework/shared/committing';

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
