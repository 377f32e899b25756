import { compare } from '../../../foundation/base/strings';
import { openFormatter } from '../../../languages/template/formatter';
import { listedTags } from '../../../repository/names/tags';
import { defineCommand } from '../../framework/command';
import { templateOption } from '../../framework/common-options';
import { alignedId } from './listing';

const NAME_WIDTH = 30;

export default defineCommand({
  usage: '',
  summary: 'list the tags',
  help: 'Lists the newest first. With -v, marks local tags.',
  argumentCount: [0, 0],
  options: templateOption,
  async run({ ui, repo, options }) {
    const formatter = await openFormatter(ui, repo, 'tags', options.template);
    const tags = [...listedTags(repo)].sort(
      ([leftName, left], [rightName, right]) => right.rev - left.rev || compare(rightName, leftName),
    );
    for (const [tag, { rev, type }] of tags) {
      const context = repo.context(rev);
      const isLocal = type === 'local';
      formatter.item({ context, fields: { tag, rev, node: context.node, type: isLocal ? type : '' } }, () => {
        const parts = [
          tag,
          ui.isQuiet ? '' : alignedId(tag, NAME_WIDTH, context),
          ui.isVerbose && isLocal ? ' local' : '',
        ];
        return `${parts.map((part) => ui.label(part, isLocal ? 'tags.local' : 'tags.normal')).join('')}\n`;
      });
    }
    formatter.end();
  },
});
