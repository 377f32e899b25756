import { HgError } from '../../../foundation/base/errors';
import { querySingle } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { Changeset } from '../../../repository/changesets/context';
import { defineCommand, flag, text } from '../../framework/command';
import { templateOption } from '../../framework/common-options';

const TYPE_MARKS = { '': '', x: '*', l: '@' };

export default defineCommand({
  usage: '[-r REV]',
  summary: 'list the files of a changeset',
  help: "With -v, shows each file's mode, and * for an executable or @ for a symlink. With --debug, also its hash.",
  argumentCount: [0, 1],
  options: {
    rev: text('r', 'REV', 'the changeset to list'),
    all: flag('', 'list every file that history has'),
    ...templateOption,
  },
  async run({ ui, repo, args: [given], options }) {
    const formatter = await openFormatter(ui, repo, 'manifest', options.template);
    if (options.all) {
      if (options.rev || given) throw new HgError('INPUT', "can't specify a revision with --all");
      const paths = new Set([...repo.revs()].flatMap((rev) => repo.context(rev).changedFiles));
      for (const path of [...paths].sort()) formatter.item({ fields: { path } }, () => `${path}\n`);
      return formatter.end();
    }
    if (options.rev && given) throw new HgError('INPUT', 'please specify just one revision');
    const context = querySingle(repo, options.rev || given);
    const entries =
      context instanceof Changeset
        ? context.manifest.entries()
        : context.paths().map((path) => ({ path, node: context.node, flags: context.flags(path) }));
    for (const { path, node, flags } of entries) {
      const mode = flags === 'x' ? '755' : '644';
      const type = TYPE_MARKS[flags] ?? 'd';
      formatter.item(
        { context, fields: { path, hash: node, mode, type } },
        () => `${ui.isDebug ? `${node} ` : ''}${ui.isVerbose ? `${mode} ${type.padEnd(1)} ` : ''}${path}\n`,
      );
    }
    return formatter.end();
  },
});
