import { byKey } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { percentDecode, percentEncode } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { type Group, readChangegroup } from '../../../operations/exchange/bundle/changegroup';
import { ENGINES } from '../../../operations/exchange/bundle/compression';
import { type Bundle, type Part, payloadOf, readerOf } from '../../../operations/exchange/bundle/container';
import { readPhaseHeads } from '../../../operations/exchange/bundle/parts';
import { openBundle } from '../../../operations/exchange/open-bundle';
import { describeMarker } from '../../../repository/obsolescence/fate';
import { PHASE_NAMES } from '../../../repository/names/phases';
import { BASE, LINK, NODE, nodeIn, P1, P2 } from '../../../repository/store/delta-receiver';
import { parseMarkers } from '../../../repository/store/obsstore';
import type { Ui } from '../../../foundation/ui/ui';
import { defineCommand, flag, list } from '../../framework/command';

function showChangegroup(ui: Ui, { params, payload }: Part, indent: string, showsAll: boolean | undefined): void {
  const titles = ['changelog', 'manifest'];
  if (showsAll) ui.write(`${indent}format: id, p1, p2, cset, delta base, len(delta)\n`);
  const show = ({ path, deltas, folders }: Group) => {
    if (showsAll) ui.write(`\n${indent}${path ?? titles.shift()}\n`);
    for (const delta of deltas) {
      const fields = [NODE, P1, P2, LINK, BASE].map((field) => nodeIn(delta, field));
      ui.write(`${indent}${showsAll ? [...fields, delta.data.length].join(' ') : fields[0]}\n`);
    }
    for (const folder of folders ?? []) show(folder);
  };
  for (const group of readChangegroup(readerOf(payload), params.version ?? '01')) {
    show(group);
    if (!showsAll) return;
  }
}

function showPayload(ui: Ui, part: Part, showsAll: boolean | undefined): void {
  const write = (line: ByteString) => ui.write(`    ${line}\n`);
  if (part.name === 'changegroup') showChangegroup(ui, part, '    ', showsAll);
  if (part.name === 'phase-heads')
    for (const [phase, node] of readPhaseHeads(part)) write(`${node} ${PHASE_NAMES.get(phase)}`);
  if (part.name !== 'obsmarkers') return;
  const data = payloadOf(part);
  write(`version: ${data[0]} (${data.length} bytes)`);
  for (const marker of parseMarkers(data)) write(describeMarker(marker));
}

function specificationOf({ format, compression, parts }: Bundle): ByteString {
  let options = '';
  let shownCompression = compression;
  for (const { name, params } of parts) {
    if (name === 'stream2') shownCompression = 'none';
    if (name.startsWith('stream'))
      options += `${name === 'stream2' ? ';stream=v2' : ''};${percentEncode(`requirements=${percentDecode(params.requirements ?? '')}`)}`;
    else if (name === 'changegroup' && format === 'HG20' && params.version !== '02')
      options += `;cg.version=${params.version}`;
    else if (name === 'obsmarkers') options += ';obsolescence=yes';
  }
  return `${shownCompression}-${{ HG10: 'v1', HG20: 'v2', HGS1: 'packed1' }[format]}${options}`;
}

export default defineCommand({
  usage: 'FILE',
  summary: 'show what a bundle file holds',
  help: 'Shows its parts, and the changesets in it.',
  repository: 'none',
  argumentCount: [1, 1],
  options: {
    all: flag('a', 'show every revision with its parents and delta'),
    partType: list('', 'NAME', 'only parts of this type'),
    spec: flag('', 'only the type of the bundle'),
  },
  async run({ ui, args: [name], options }) {
    const bundle = await openBundle(ui, name!, options.spec ? 'stream' : undefined);
    const { format, compression, parts } = bundle;
    if (options.spec) return ui.write(`${specificationOf(bundle)}\n`);
    if (format === 'HGS1') throw new HgError('ABORT', 'use debugapplystreamclonebundle for this file');
    if (format === 'HG20')
      ui.write(`Stream params: {${compression === 'none' ? '' : `Compression: ${ENGINES[compression]!.code}`}}\n`);
    for (const part of parts) {
      if (format === 'HG10') return showChangegroup(ui, part, '', options.all);
      if (options.partType.length && !options.partType.includes(part.name)) continue;
      const params = Object.entries(part.params)
        .sort(byKey)
        .map((pair) => pair.join(': '));
      ui.write(`${part.name} -- {${params.join(', ')}} (mandatory: ${part.isMandatory ? 'True' : 'False'})\n`);
      if (!ui.isQuiet) showPayload(ui, part, options.all);
    }
  },
});
