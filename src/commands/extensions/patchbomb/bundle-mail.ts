/** One mail with the changesets attached as a bundle. */
import { toByteString } from '../../../foundation/base/bytes';
import { percentEncode } from '../../../foundation/base/strings';
import type { ByteString, Rev } from '../../../foundation/base/types';
import { TemporaryFiles } from '../../../foundation/ui/temporary-files';
import type { Repository } from '../../../repository/repository';
import { loadCoreCommand } from '../../framework/command-table';
import { delegate } from '../../framework/delegate';
import { extensionSetting } from '../settings';
import { isAscii } from './charsets';
import { type Draft, introductionText, wordsPart } from './drafts';
import { binaryPart, multipart } from './mime';
import type { Options } from './options';
import { askForText } from './questions';

const USUAL_SUBJECT = 'A bundle for your repository';

async function makeBundle(repo: Repository, heads: Rev[], args: ByteString[], options: Options): Promise<ByteString> {
  const { host, config } = repo.ui;
  const temporary = new TemporaryFiles(host);
  try {
    const folder = temporary.folder('hg-email-bundle');
    await delegate(repo, 'bundle', await loadCoreCommand(host, 'bundle'), [folder.join('bundle'), ...args], {
      rev: heads.map(String),
      base: options.base,
      force: options.force,
      type: extensionSetting(config, 'patchbomb.bundletype'),
    });
    // With nothing to bundle there is no file, and reading it ends the command.
    return toByteString(host.vfs.read(folder.join('bundle')));
  } finally {
    temporary.removeAll();
  }
}

function fileNameParameter(name: ByteString): ByteString {
  return isAscii(name) ? `filename="${name.replace(/["\\]/g, '\\$&')}"` : `filename*=utf-8''${percentEncode(name, '')}`;
}

export async function draftBundle(
  repo: Repository,
  heads: Rev[],
  destinations: ByteString[],
  sender: ByteString,
  options: Options,
): Promise<Draft> {
  const { ui } = repo;
  const bundle = await makeBundle(repo, heads, destinations, options);
  const subject = options.subject || (await askForText(ui, `Subject: [${USUAL_SUBJECT}]:`, USUAL_SUBJECT));
  const text = await introductionText(repo, sender, '', options);
  const disposition = `attachment; ${fileNameParameter(`${options.bundlename ?? 'bundle'}.hg`)}`;
  const attachment = binaryPart('application/x-mercurial-bundle', disposition, bundle);
  return { subject, content: multipart([...(text ? [wordsPart(ui, text, options)] : []), attachment]) };
}
