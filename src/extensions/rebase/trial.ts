/** Tries a rebase on a copy of the repository that lives only in memory. */
import { toByteString } from '../../base/bytes';
import { hasCode } from '../../base/errors';
import { Config } from '../../config/config';
import { cleanUpdate } from '../../merge/update';
import { readLayout } from '../../repo/layout';
import { Repository } from '../../repo/repository';
import { Rebase, type RebaseOptions } from '../../rewrite/rebase/rebase';
import type { RebaseState } from '../../rewrite/rebase/state';
import { Output } from '../../ui/output';
import { Ui } from '../../ui/ui';
import { OverlayVfs } from '../../vfs/overlay-vfs';
import { changing } from '../../workdir/locks';
import { openRepository } from '../../workdir/open-repository';

/** Returns whether it would go without conflicts. */
export async function tryRebase(real: Repository, state: RebaseState, options: RebaseOptions): Promise<boolean> {
  const { host, config, encoding, output } = real.ui;
  const settings = new Config();
  for (const section of config.sectionNames().filter((name) => name !== 'hooks'))
    for (const [key, { value, source, base }] of config.section(section))
      settings.set(section, key, value, source, base);
  settings.set('ui', 'interactive', 'no');
  const vfs = new OverlayVfs(host.vfs);
  const alone = { ...host, vfs, hooks: undefined, mergeTools: undefined, runShell: undefined, process: undefined };
  // Advice on resolving a conflict would be of files that do not exist.
  const shown = new Output({
    write: (stream, data) =>
      toByteString(data).startsWith('note: ') || stream === 'stdout' ? output.write(stream, data) : undefined,
  });
  const repo = await openRepository(new Ui(alone, shown, settings, encoding), readLayout(vfs, real.root.path), {
    showsHidden: true,
  });
  try {
    await changing(repo, async () => {
      await cleanUpdate(repo, state.startedAt);
      await new Rebase(repo, structuredClone(state), { ...options, edits: false }).moveAll(false);
    });
    return true;
  } catch (error) {
    if (!hasCode(error, 'INTERVENTION')) throw error;
    return false;
  } finally {
    shown.flush();
  }
}
