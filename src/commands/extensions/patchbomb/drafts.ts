/** What all kinds of mail share before they are addressed. */
import { toByteString } from '../../../foundation/base/bytes';
import type { ByteString, NodeId } from '../../../foundation/base/types';
import { editText } from '../../../foundation/ui/editor';
import type { Ui } from '../../../foundation/ui/ui';
import type { Repository } from '../../../repository/repository';
import { readInputFile } from '../../framework/commit-options';
import { ASCII, convertText } from './charsets';
import { type Part, textPart } from './mime';
import type { Options } from './options';

export interface Draft {
  subject: ByteString;
  content: Part;
  /** For the summary. */
  diffstat?: ByteString;
  /** The changeset, and its place in the series from 1. */
  patch?: { node: NodeId; number: number; total: number };
}

/** Printed mails show the text as it is. */
export function wordsPart(ui: Ui, text: ByteString, { test }: Options, keepsBytes = false): Part {
  return test
    ? textPart('plain', { charset: ASCII, bytes: text })
    : textPart('plain', convertText(ui, text), keepsBytes);
}

/** The text of the introduction, from `--desc` or from the editor, which starts with `start`. */
export async function introductionText(
  { ui, hg, root }: Repository,
  sender: ByteString,
  start: ByteString,
  { desc }: Options,
): Promise<ByteString> {
  if (desc) return toByteString(readInputFile(ui, desc));
  ui.write('\nWrite the introductory message for the patch series.\n\n');
  const text = await editText(ui, start, 'patchbombbody', { HGUSER: sender }, root.path);
  hg.write('last-email.txt', text);
  return text;
}
