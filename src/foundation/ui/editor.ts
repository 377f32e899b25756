import { toBytes } from '../base/bytes';
import { decodeUserFile } from '../base/encoding';
import { HgError } from '../base/errors';
import { basename } from '../base/paths';
import { words } from '../base/strings';
import type { ByteString } from '../base/types';
import { shellPath } from './shell';
import { TemporaryFiles } from './temporary-files';
import type { Ui } from './ui';

export function describeExit(exitCode: number): string {
  return exitCode < 0 ? `killed by signal ${-exitCode}` : `exited with status ${exitCode}`;
}

/** Lets the user change a file: in the page's editor, or under Node in the configured one. */
export async function editFile(
  ui: Ui,
  path: ByteString,
  env: Record<string, ByteString> = {},
  cwd = ui.host.cwd,
): Promise<void> {
  const { host } = ui;
  ui.output.flush();
  if (host.edit) {
    const edited = await host.edit(decodeUserFile(host.vfs.read(path)), basename(path));
    if (edited === undefined) throw new HgError('CANCELED', 'edit failed: the editor was cancelled');
    return host.vfs.write(path, toBytes(edited));
  }
  if (!host.runShell)
    throw new HgError(
      'ABORT',
      'edit failed: there is no editor',
      'pass onEdit to run(), or give the text as an option',
    );
  const editor = host.env.HGEDITOR || ui.config.value('ui.editor') || (host.env.COMSPEC ? 'notepad' : 'vi');
  const { exitCode } = host.runShell({ command: `${editor} ${shellPath(host, path)}`, cwd, env });
  if (exitCode)
    throw new HgError('CANCELED', `edit failed: ${basename(words(editor)[0] ?? '')} ${describeExit(exitCode)}`);
}

/** `purpose` ends the name of the file that the editor sees, such as `commit`. */
export async function editText(
  ui: Ui,
  text: ByteString,
  purpose: string,
  env: Record<string, ByteString>,
  cwd: ByteString,
  keepsLineEnds = false,
): Promise<ByteString> {
  const temporary = new TemporaryFiles(ui.host);
  try {
    const path = temporary.file('hg-editor', text, purpose === 'diff' ? '.diff' : `.${purpose}.hg.txt`);
    await editFile(ui, path, env, cwd);
    const edited = decodeUserFile(ui.host.vfs.read(path));
    return keepsLineEnds ? edited : edited.replaceAll('\r\n', '\n');
  } finally {
    temporary.removeAll();
  }
}
