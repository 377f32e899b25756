/** Fills `command-templates.pre-merge-tool-output`. */
import { ParseError } from '../../foundation/base/errors';
import { unquote } from '../../foundation/base/strings';
import { type ByteString, WORKING_REV } from '../../foundation/base/types';
import { loadTemplates } from '../../languages/template/formatter';
import { Item } from '../../languages/template/values';
import type { FileConflict } from './file-conflict';
import type { Sides } from './three-way';

function refuseShowing(): never {
  throw new ParseError('not displayable without template');
}

export async function describeToolRun(
  conflict: FileConflict,
  template: ByteString,
  toolpath: ByteString,
  toolargs: ByteString,
  labels: Sides<ByteString>,
): Promise<ByteString> {
  const { repo, path, local } = conflict;
  const side = (name: keyof Sides<unknown>) => {
    const { context, flags, path: ownPath } = conflict[name];
    const isWorking = name === 'local';
    const fields = { name, label: labels[name], path: ownPath, islink: flags === 'l', node: context.node };
    return new Item(name, { context: isWorking ? repo.context(WORKING_REV) : context, fields }, refuseShowing);
  };
  const fields = {
    toolpath,
    toolargs,
    path,
    node: local.context.node,
    local: side('local'),
    other: side('other'),
    base: side('base'),
  };
  const { templater, main } = (await loadTemplates(repo.ui)).literalTemplate(repo.ui, repo, unquote(template));
  return templater.show(main, { context: repo.context(WORKING_REV), fields });
}
