/** What `-T` and `--style` can name: a template, a style, a map file, a file, or a template of the configuration. */
import { decodeUserFile } from '../../foundation/base/encoding';
import { FileError, HgError } from '../../foundation/base/errors';
import { basename, expandPath } from '../../foundation/base/paths';
import { unquote } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import { resolveGiven } from '../../foundation/vfs/disk';
import type { Repository } from '../../repository/repository';
import { readMapFile, type TemplateSet } from './map-file';
import { CBOR_ARRAY_END, CBOR_ARRAY_START } from './serialize';
import { findStyle, listStyles, styleNotFound } from './styles';
import { configuredTemplates, Templater } from './templater';

export { unquote };

export interface TemplateChoice {
  templater: Templater;
  /** The name of the template for each item. */
  main: ByteString;
  /** The name of a part such as `docheader` or `separator`, if there is one. */
  part: (name: string) => ByteString | undefined;
}

/** What surrounds and separates the items of `-T 'json(...)'` and `-T 'cbor(...)'`. */
const DATA_FRAMES = {
  json: { docheader: '[\n ', separator: ',\n ', docfooter: '\n]\n' },
  cbor: { docheader: CBOR_ARRAY_START, separator: '', docfooter: CBOR_ARRAY_END },
};

function choiceOf(templater: Templater, main: ByteString, partName: (name: string) => ByteString): TemplateChoice {
  return { templater, main, part: (name) => (templater.has(partName(name)) ? partName(name) : undefined) };
}

export function literalTemplate(ui: Ui, repo: Repository | undefined, template: ByteString): TemplateChoice {
  return { templater: new Templater(ui, repo, configuredTemplates(ui, template)), main: '', part: () => undefined };
}

/** The templates of another section than `[templates]`. */
export function sectionTemplates(ui: Ui, repo: Repository, section: string): Pick<TemplateChoice, 'templater'> {
  const set = configuredTemplates(ui);
  for (const [name, text] of ui.config.items(section)) set.templates.set(name, unquote(text));
  return { templater: new Templater(ui, repo, set) };
}

function loadStyle({ host }: Ui, style: ByteString): TemplateSet {
  const builtIn = findStyle(style);
  if (builtIn) return { templates: new Map(Object.entries(builtIn)), aliases: [] };
  const path = resolveGiven(host.vfs, host.cwd, expandPath(style, host.env));
  const kind = host.vfs.stat(path)?.kind;
  if (!kind) throw styleNotFound(style);
  if (kind === 'directory') throw new FileError('EISDIR', style);
  return readMapFile(host.vfs, path, 0, style);
}

/** A part such as `changeset` may have a form for the verbosity, such as `changeset_verbose`. The first found is used. */
function verbositySuffixes(ui: Ui): string[] {
  if (ui.isDebug) return ['_debug', '_verbose'];
  if (ui.isQuiet) return ['_quiet'];
  return ui.isVerbose ? ['_verbose'] : [];
}

/** `topic` is the template that a style must have for this command, such as `changeset`. */
export function chooseStyle(ui: Ui, repo: Repository | undefined, topic: string, style: ByteString): TemplateChoice {
  const set = loadStyle(ui, style);
  // The usual look of the keyword `manifest` is there in every style, so the command of that name finds it.
  if (topic === 'manifest' && !set.templates.has(topic)) set.templates.set(topic, '{rev}:{node|formatnode}');
  const templater = new Templater(ui, repo, set);
  const suffixes = verbositySuffixes(ui);
  const forVerbosity = (name: string) =>
    suffixes.map((suffix) => name + suffix).find((variant) => templater.has(variant)) ?? name;
  return choiceOf(templater, forVerbosity(topic), forVerbosity);
}

function chooseData(ui: Ui, repo: Repository | undefined, format: 'json' | 'cbor', keys: ByteString): TemplateChoice {
  const set = configuredTemplates(ui, `{dict(${keys})|${format}}`);
  for (const [name, text] of Object.entries(DATA_FRAMES[format])) set.templates.set(`:${name}`, text);
  return choiceOf(new Templater(ui, repo, set), '', (name) => `:${name}`);
}

/** Only a path with a slash names a file, and only a file called `map-…` is a map file. */
function chooseFile(ui: Ui, repo: Repository | undefined, topic: string, spec: ByteString): TemplateChoice | undefined {
  const { vfs, cwd } = ui.host;
  const path = resolveGiven(vfs, cwd, spec);
  if (!spec.includes('/') || vfs.stat(path)?.kind !== 'file') return undefined;
  return basename(path).startsWith('map-')
    ? chooseStyle(ui, repo, topic, path)
    : literalTemplate(ui, repo, decodeUserFile(vfs.read(path)));
}

export function chooseTemplate(ui: Ui, repo: Repository | undefined, topic: string, spec: ByteString): TemplateChoice {
  const data = /^(json|cbor)\((.*)\)$/s.exec(spec);
  if (data) return chooseData(ui, repo, data[1] === 'json' ? 'json' : 'cbor', data[2]!);
  if (spec.includes('{')) return literalTemplate(ui, repo, spec);
  // Changesets cannot be shown in these two formats.
  if (spec === 'pickle' || spec === 'debug')
    return choiceOf(new Templater(ui, repo, configuredTemplates(ui)), spec, (name) => `${spec}:${name}`);
  if (findStyle(spec)) return chooseStyle(ui, repo, topic, spec);
  if (ui.config.value('templates.*', spec))
    return choiceOf(new Templater(ui, repo, configuredTemplates(ui)), spec, (name) => `${spec}:${name}`);
  if (spec === 'list') {
    ui.write(`${listStyles()}\n`);
    throw new HgError('ABORT', 'specify a template');
  }
  return chooseFile(ui, repo, topic, spec) ?? literalTemplate(ui, repo, spec);
}
