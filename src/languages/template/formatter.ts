/** The one way in which commands list things: as their own text, as JSON or CBOR, or through a template. */
import { byKey } from '../../foundation/base/collections';
import { attempt, HgError } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import { loadBinaryPatches } from '../../foundation/diff/binary-patch';
import type { Repository } from '../../repository/repository';
import type { Ui } from '../../foundation/ui/ui';
import type { TemplateChoice } from './choice';
import { CBOR_ARRAY_END, CBOR_ARRAY_START, toCbor, toJson, toOutline } from './serialize';
import { dictOf, type Fields, type Mapping, type Value, WITHOUT_INDEX } from './values';

export interface Formatter {
  /** Whether the command's own text is what gets shown. */
  readonly isPlain: boolean;
  /** Whether the output refers to a field that costs something to compute. */
  wants(field: string): boolean;
  /** `plain` gives the command's own text for the item. */
  item(mapping: Mapping, plain: () => ByteString): void;
  end(): void;
}

type Write = (text: ByteString) => void;

/** The fields that JSON and CBOR show, by name. Those that start with `_` are for keywords only. */
function publicFields(fields: Fields = {}): [string, Value][] {
  const present = Object.entries(fields).filter(([name, value]) => value !== undefined && !name.startsWith('_'));
  return present
    .map(([name, value]): [string, Value] => [name, typeof value === 'function' ? value() : value!])
    .sort(byKey);
}

interface DataFormat {
  opening: ByteString;
  item(fields: [string, Value][], isFirst: boolean): ByteString;
  closing: ByteString;
}

function cborFormat(): DataFormat {
  return { opening: CBOR_ARRAY_START, item: (fields) => toCbor(dictOf(fields)), closing: CBOR_ARRAY_END };
}

function jsonFormat({ encoding }: Ui): DataFormat {
  const member = ([name, value]: [string, Value]) => `  "${name}": ${toJson(value, encoding, false)}`;
  return {
    opening: '[',
    item: (fields, isFirst) => `${isFirst ? '' : ','}\n {\n${fields.map(member).join(',\n')}\n }`,
    closing: '\n]\n',
  };
}

function debugFormat(topic: string): DataFormat {
  return { opening: `${topic} = [\n`, item: (fields) => `    ${toOutline(dictOf(fields), '    ')},\n`, closing: ']\n' };
}

function dataFormatter(format: DataFormat, write: Write): Formatter {
  let isFirst = true;
  write(format.opening);
  return {
    isPlain: false,
    wants: () => false,
    item({ fields }) {
      write(format.item(publicFields(fields), isFirst));
      isFirst = false;
    },
    end: () => write(format.closing),
  };
}

export function templateFormatter({ templater, main, part }: TemplateChoice, write: Write): Formatter {
  let index = 0;
  const writePart = (name: ByteString | undefined) => {
    if (name !== undefined) write(templater.show(name, { fields: WITHOUT_INDEX }));
  };
  writePart(part('docheader'));
  return {
    isPlain: false,
    wants: (field) => templater.mentions(main, field),
    item({ fields, context }) {
      if (index) writePart(part('separator'));
      write(templater.show(main, { context, fields: { ...fields, index } }));
      index++;
    },
    end: () => writePart(part('docfooter')),
  };
}

/** The template language is loaded only when it is used. */
export async function loadTemplates(ui: Ui) {
  // A wrong value is reported only by a template that shows a diff.
  if (attempt(() => ui.config.value('diff.git'), 'CONFIG')) await loadBinaryPatches();
  return import('./choice');
}

export async function openFormatter(
  ui: Ui,
  repo: Repository | undefined,
  topic: string,
  spec: ByteString | undefined,
  write: Write = (text) => ui.write(text),
): Promise<Formatter> {
  if (!spec) return { isPlain: true, wants: () => false, item: (_, plain) => write(plain()), end() {} };
  if (spec === 'cbor') return dataFormatter(cborFormat(), write);
  if (spec === 'json') return dataFormatter(jsonFormat(ui), write);
  if (spec === 'debug') return dataFormatter(debugFormat(topic), write);
  if (spec === 'pickle')
    throw new HgError('INPUT', "the pickle format is Python's and is not supported", 'use -T json');
  const { chooseTemplate } = await loadTemplates(ui);
  return templateFormatter(chooseTemplate(ui, repo, topic, spec), write);
}
