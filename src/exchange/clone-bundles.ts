/** A server may list bundles on other hosts to start a clone from, a line of `URL KEY=VALUE...` each. */
import { attempt, HgError } from '../base/errors';
import { compare, percentDecode, splitLines, words } from '../base/strings';
import type { ByteString } from '../base/types';
import { hidePassword } from '../config/paths';
import { Repository } from '../repo/repository';
import { isSupported } from '../store/requirements';
import { Ui } from '../ui/ui';
import { parseSpecification } from './bundle/specification';
import { openBundle } from './open-bundle';
import type { Peer } from './peers/peer';
import { receive } from './receiver';

function chooseBundle(ui: Ui, manifest: ByteString, wantsStream: boolean): ByteString | undefined {
  const preferences = ui.config.list('ui', 'clonebundleprefers');
  const entries = splitLines(manifest)
    .map(words)
    .flatMap(([url, ...pairs]) => {
      const attributes = pairs.map(percentDecode);
      const text = attributes.find((pair) => pair.startsWith('BUNDLESPEC='))?.slice('BUNDLESPEC='.length);
      const spec = text === undefined ? undefined : attempt(() => parseSpecification(text, 'v2'), 'INPUT');
      const isStream = spec?.version === 'packed1' || !!spec?.options.has('stream');
      const needs = spec?.options.get('requirements')?.split(',') ?? [];
      if (!url || !/^https?:/.test(url) || (text && !spec) || (wantsStream && !isStream) || !needs.every(isSupported))
        return [];
      const all = [...attributes, `COMPRESSION=${spec?.compression}`, `VERSION=${spec?.version}`];
      return [{ url, rank: preferences.map((wanted) => Number(!all.includes(wanted))).join('') }];
    });
  return entries.sort((left, right) => compare(left.rank, right.rank))[0]?.url;
}

export async function applyCloneBundle(repo: Repository, peer: Peer, wantsStream: boolean): Promise<void> {
  const { ui } = repo;
  const manifest = ui.config.boolean('ui', 'clonebundles') === false ? '' : await peer.cloneBundles?.();
  if (!manifest) return;
  const url = chooseBundle(ui, manifest, wantsStream);
  if (!url)
    return ui.warn(
      'no compatible clone bundles available on server; falling back to regular clone\n(you may want to report this to the server operator)\n',
    );
  ui.status(`applying clone bundle from ${hidePassword(url)}\n`);
  try {
    const { parts } = await openBundle(ui, url);
    await receive(repo, { source: 'clonebundles', url: hidePassword(url) }, (receiver) => receiver.apply(parts));
    ui.status('finished applying clone bundle\n');
  } catch (error) {
    if (!(error instanceof HgError)) throw error;
    ui.warn(`error fetching bundle: ${error.message}\n`);
    if (!ui.config.boolean('ui', 'clonebundlefallback'))
      throw new HgError(
        'ABORT',
        'error applying bundle',
        'if this error persists, tell the operator of the server, or use --config ui.clonebundles=false',
      );
    ui.warn('falling back to normal clone\n');
  }
}
