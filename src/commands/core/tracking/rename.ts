import { defineCommand } from '../../framework/command';
import { COPY_OPTIONS, copyFiles } from './copying';

export default defineCommand({
  usage: '[OPTION]... SOURCE... DEST',
  summary: 'rename files, and record that for the next commit',
  help: 'With several sources, DEST must be a folder. Merges and log --follow use the record.',
  changes: true,
  options: COPY_OPTIONS,
  run: ({ repo, args, options }) => copyFiles(repo, args, options, true),
});
