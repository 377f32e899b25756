import { firstLine } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import { loadTemplates } from '../../../languages/template/formatter';

/** A changeset in one line, as `[command-templates]` wants it for a command. */
export async function summarizeInOneLine(context: Context, command: string): Promise<ByteString> {
  const { repo } = context;
  const { ui } = repo;
  const configured =
    ui.config.get('command-templates', `oneline-summary.${command}`) ||
    ui.config.get('command-templates', 'oneline-summary');
  const { templater, main } = (await loadTemplates(ui)).literalTemplate(
    ui,
    repo,
    configured?.replace(/^(['"])([^]*)\1$/, '$2') || '{_onelinesummary}',
  );
  return firstLine(templater.show(main, { context }));
}
