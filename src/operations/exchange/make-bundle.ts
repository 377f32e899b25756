import type { Bytes } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { parseBoolean } from '../../foundation/base/strings';
import type { NodeId, Rev } from '../../foundation/base/types';
import { headsOf } from '../../repository/graph/graph';
import { DRAFT, PHASE_NAMES, phaseOf } from '../../repository/names/phases';
import { Repository } from '../../repository/repository';
import { loadTreesFor } from '../../repository/store/trees/load';
import { announceOutgoing, type Shipment } from './announce';
import { CHANGEGROUP_VERSIONS } from './bundle/changegroup';
import { type Part, writeBundle } from './bundle/container';
import { branchCachePart, markersPart, phaseHeadsPart, tagsCachePart } from './bundle/parts';
import type { Specification } from './bundle/specification';
import { changegroupPart } from './make-changegroup';

export const namedVersion = ({ version, options }: Specification): string =>
  options.get('cg.version') ?? (version === 'v1' ? '01' : '02');

function partsOfBundle(
  repo: Repository,
  { source, revs, version, common }: Shipment,
  { options, version: container }: Specification,
): Part[] {
  const { config } = repo.ui;
  const wants = (name: string, usually?: boolean) => parseBoolean(options.get(name) ?? '') ?? usually;
  const hasPhases = wants('phases') ?? config.value('experimental.bundle-phases');
  const hasMarkers = wants('obsolescence') ?? config.value('experimental.evolution.bundle-obsmarker');
  const changegroup = changegroupPart(repo, revs, version, common);
  if (source === 'incoming' && repo.store.hasTreeManifests) {
    changegroup.params.treemanifest = '1';
    changegroup.required.push('treemanifest');
  }
  // The receiver puts every changeset in the highest phase. The phase-heads part then lowers those that need it.
  const highest = revs.reduce((phase, rev) => Math.max(phase, phaseOf(repo, rev)), DRAFT);
  if (hasPhases && highest > DRAFT) changegroup.params.targetphase = String(highest);
  const phaseHeads = () =>
    [...PHASE_NAMES.keys()]
      .filter((phase) => phase <= DRAFT || phase < highest)
      .flatMap((phase) =>
        headsOf(
          repo,
          revs.filter((rev) => phaseOf(repo, rev) === phase),
        ).map((rev): [number, NodeId] => [phase, repo.node(rev)]),
      );

  return [
    ...(wants('changegroup', true) ? [changegroup] : []),
    ...(wants('tagsfnodescache', true) ? tagsCachePart(repo, revs) : []),
    ...(wants('revbranchcache', container !== 'v1') ? [branchCachePart(repo, revs)] : []),
    ...(hasMarkers ? markersPart(repo, revs, wants('obsolescence-mandatory', true)) : []),
    ...(hasPhases ? [phaseHeadsPart(phaseHeads())] : []),
  ];
}

/** The bundle that a specification asks for. `revs` ascend. With a `source`, hooks and the user are told of it. */
export async function makeBundle(
  repo: Repository,
  revs: readonly Rev[],
  specification: Specification,
  { common, source }: { common?: readonly Rev[]; source?: string } = {},
): Promise<Bytes> {
  const { compression, options } = specification;
  const { config } = repo.ui;
  const level =
    config.value('experimental.bundlecomplevel.*', compression) ?? config.value('experimental.bundlecomplevel');
  if (options.get('stream') === 'v2') return (await import('./make-stream')).makeStreamBundle(repo, compression, level);
  await loadTreesFor(repo.store);
  // Only version 03 holds tree manifests.
  const changegroupVersion = repo.store.hasTreeManifests ? '03' : namedVersion(specification);
  if (!CHANGEGROUP_VERSIONS.includes(changegroupVersion))
    throw new HgError('ABORT', `repository does not support bundle version ${changegroupVersion}`);
  if (source) await announceOutgoing(repo, { source, revs, version: changegroupVersion, common });
  if (changegroupVersion === '01')
    return writeBundle({ format: 'HG10', compression, parts: [changegroupPart(repo, revs, '01', common)] }, level);

  const parts = partsOfBundle(repo, { source: source ?? '', revs, version: changegroupVersion, common }, specification);
  return writeBundle({ format: 'HG20', compression, parts }, level);
}
