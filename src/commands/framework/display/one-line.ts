import { firstLine } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { loadTemplates } from '../../../languages/template/formatter';
import { usualSummary } from '../../../languages/template/one-line-summary';
import type { Context } from '../../../repository/changesets/context';

/** A changeset in one line, as `[command-templates]` wants it for a command. */
export async function summarizeInOneLine(context: Context, command: string): Promise<ByteString> {
  const { repo } = context;
  const { ui } = repo;
  const configured =
    ui.config.value('command-templates.oneline-summary.*', command) ||
    ui.config.value('command-templates.oneline-summary');
  if (!configured) return usualSummary(ui, context);
  const { literalTemplate } = await loadTemplates(ui);
  const { templater, main } = literalTemplate(ui, repo, configured);
  return firstLine(templater.show(main, { context }));
}
