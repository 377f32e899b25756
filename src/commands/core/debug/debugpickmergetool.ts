import { quote } from '../../../foundation/base/strings';
import { isBinary } from '../../../foundation/kernel/texts';
import { matchFiles, querySingle } from '../../../languages/revset/query';
import { pickTool, useMergeTool } from '../../../operations/merge/tool-choice';
import { defineCommand, flag, text } from '../../framework/command';
import { toolOption } from '../../framework/commit-options';
import { patternChoice, patternOptions } from '../../framework/common-options';

export default defineCommand({
  usage: '[PATTERN]...',
  summary: 'show which tool would merge each file',
  help: 'With --verbose it also shows what overrides the settings, and with --debug why tools are passed over.',
  repository: 'inferred',
  options: {
    rev: text('r', 'REV', "look at this changeset's files"),
    changedelete: flag('', 'suppose that the other side deleted each file'),
    ...patternOptions,
    ...toolOption,
  },
  run({ ui, repo, args, options }) {
    if (options.tool) useMergeTool(ui, options.tool);
    const overrides = [
      ['--tool ', options.tool || undefined],
      ['HGMERGE=', ui.host.env.HGMERGE],
      ['ui.merge=', ui.config.value('ui.merge') || undefined],
    ];
    for (const [source, name] of overrides) if (name !== undefined) ui.note(`with ${source}${quote(name)}\n`);
    const context = querySingle(repo, options.rev);
    const matcher = matchFiles(context, patternChoice(args, options));
    const reporter = ui.isDebug ? ui : { warn() {}, note() {} };
    for (const path of context.paths(matcher, (named, reason) => ui.warn(`${named}: ${reason}\n`))) {
      const kind = {
        isBinary: isBinary(context.file(path).data()),
        isSymlink: context.flags(path) === 'l',
        isChangeDelete: !!options.changedelete,
      };
      ui.write(`${path} = ${pickTool(repo, path, kind, reporter).name}\n`);
    }
  },
});
