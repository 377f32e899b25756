/** What `-T` and `--style` can name: a template, a style, a map file, a file, or a template of the configuration. */
import { decodeUserFile } from '../../foundation/base/encoding';
import { HgError } from '../../foundation/base/errors';
import { basename, expandPath } from '../../foundation/base/paths';
import type { ByteString } from '../../foundation/base/types';
import type { Repository } from '../../repository/repository';
import type { Ui } from '../../foundation/ui/ui';
import { resolveGiven } from '../../foundation/vfs/disk';
import { readMapFile } from './map-file';
import { STYLES } from './styles';
import { configuredTemplates, Templater, unquote } from './templater';

export interface TemplateChoice {
  templater: Templater;
  /** The name of the template for each item. */
  main: ByteString;
  /** The name of a part such as `docheader` or `separator`, if there is one. */
  part: (name: string) => ByteString | undefined;
}

const STYLE_LIST = 'bisect, changelog, compact, default, phases, status, xml';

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

/** `topic` is the template that a style must have for this command, such as `changeset`. */
export function chooseStyle(ui: Ui, repo: Repository | undefined, topic: string, style: ByteString): TemplateChoice {
  const { vfs, cwd, env } = ui.host;
  const isBuiltIn = STYLES.has(style.replace(/^map-cmdline\./, ''));
  const path = resolveGiven(vfs, cwd, expandPath(style, env));
  if (!isBuiltIn && !vfs.stat(path))
    throw new HgError('ABORT', `style '${style}' not found`, `available styles: ${STYLE_LIST}`);
  const set = isBuiltIn
    ? { templates: new Map(Object.entries(STYLES.get(style.replace(/^map-cmdline\./, ''))!)), aliases: [] }
    : readMapFile(vfs, path);
  const templater = new Templater(ui, repo, set);
  // Each part may have a form for the current verbosity.
  const suffixes = [ui.isDebug && '_debug', ui.isQuiet && '_quiet', ui.isVerbose && '_verbose'].filter(
    (suffix) => suffix !== false,
  );
  const forVerbosity = (name: string) =>
    suffixes.map((suffix) => name + suffix).find((variant) => templater.has(variant)) ?? name;
  return choiceOf(templater, forVerbosity(topic), forVerbosity);
}

export function chooseTemplate(ui: Ui, repo: Repository | undefined, topic: string, spec: ByteString): TemplateChoice {
  const { vfs, cwd } = ui.host;
  const [, format, keys] = /^(json|cbor)\((.*)\)$/s.exec(spec) ?? [];
  if (format) {
    const parts = format === 'json' ? ['[\n ', ',\n ', '\n]\n'] : ['\x9f', '', '\xff'];
    const set = configuredTemplates(ui, `{dict(${keys})|${format}}`);
    ['docheader', 'separator', 'docfooter'].forEach((name, index) => set.templates.set(`:${name}`, parts[index]!));
    return choiceOf(new Templater(ui, repo, set), '', (name) => `:${name}`);
  }
  if (spec.includes('{')) return literalTemplate(ui, repo, spec);
  if (spec === 'pickle' || spec === 'debug')
    throw new HgError('INPUT', `the ${spec} format is Python's and is not supported`, 'use -T json');
  if (STYLES.has(spec.replace(/^map-cmdline\./, ''))) return chooseStyle(ui, repo, topic, spec);
  if (ui.config.get('templates', spec))
    return choiceOf(new Templater(ui, repo, configuredTemplates(ui)), spec, (name) => `${spec}:${name}`);
  if (spec === 'list') {
    ui.write(`available styles: ${STYLE_LIST}\n`);
    throw new HgError('ABORT', 'specify a template');
  }
  const path = resolveGiven(vfs, cwd, spec);
  if (!spec.includes('/') || vfs.stat(path)?.kind !== 'file') return literalTemplate(ui, repo, spec);
  return basename(path).startsWith('map-')
    ? chooseStyle(ui, repo, topic, path)
    : literalTemplate(ui, repo, decodeUserFile(vfs.read(path)));
}
