import { defineCommand } from '../../framework/command';

export default defineCommand({
  usage: '',
  summary: 'list the requirements of the repository',
  help: 'Each names a format that a program must know to open it.',
  argumentCount: [0, 0],
  options: {},
  run({ ui, repo }) {
    for (const name of [...repo.layout.requirements].sort()) ui.write(`${name}\n`);
  },
});
