// Turns the files that went into a bundle into licence notices, and those into THIRD-PARTY-NOTICES.txt.
import fs from 'node:fs';
import path from 'node:path';
import { EMBEDDED_IN_PACKAGE, END_OF_TEXT, PACKAGE_OF_WASM, TEXT_FOR_PACKAGE } from './embedded.mjs';

/** The licences that let code be shipped inside a work under MIT, at the price of a notice at most. */
const SUITABLE = new Set([
  '0BSD',
  'Apache-2.0',
  'BSD-2-Clause',
  'BSD-3-Clause',
  'CC0-1.0',
  'ISC',
  'MIT',
  'Unlicense',
  'Zlib',
  'bzip2-1.0.6',
]);
const LICENCE_FILE = /^(licen[cs]e|copying)/i;
const NOTICE_FILE = /^notice/i;
const RULE = '='.repeat(80);

/** The bundlers add helpers of their own, as modules that are no files. */
const HELPER_OF_BUNDLER = /^(?:\0|__)(vite|rolldown)[/-]/;
const PACKAGE_FOLDER = /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+(?=\/)/;

function readText(file) {
  return fs.readFileSync(file, 'utf8').replaceAll('\r\n', '\n').trim();
}

const keptText = (name) => readText(path.join(import.meta.dirname, 'licences', name));

/** Of an SPDX expression, one choice must suit. Where it has an AND, all its licences must. */
export function suitsMit(expression) {
  const licences = expression.replace(/[()]/g, '').split(/ (?:AND|OR) /);
  const isSuitable = (licence) => SUITABLE.has(licence);
  return expression.includes(' AND ') ? licences.every(isSuitable) : licences.some(isSuitable);
}

/** Undefined for a file of this project. `id` is a module's id in the bundler. */
function packageFolderOf(id, root) {
  const installed = (name) => path.join(root, 'node_modules', name);
  const bundler = HELPER_OF_BUNDLER.exec(id)?.[1];
  if (bundler) return installed(bundler);
  const [file] = id.replaceAll('\\', '/').split('?');
  const folder = PACKAGE_FOLDER.exec(file.replace('\0', ''))?.[0];
  if (folder) return folder;
  if (file.startsWith('\0')) throw new Error(`the bundle has a module of unknown origin: ${file.slice(1)}`);
  if (!file.endsWith('.wasm')) return undefined;
  const name = PACKAGE_OF_WASM[path.basename(file)];
  if (!name) throw new Error(`scripts/notices/embedded.mjs does not say what is inside ${path.basename(file)}`);
  return installed(name);
}

function licenceTextOf(folder, name) {
  const files = fs.readdirSync(folder).sort();
  const textsOf = (pattern) =>
    files.filter((file) => pattern.test(file)).map((file) => readText(path.join(folder, file)));
  const texts = TEXT_FOR_PACKAGE[name] ? [keptText(TEXT_FOR_PACKAGE[name])] : textsOf(LICENCE_FILE).filter(Boolean);
  if (!texts.length)
    throw new Error(`${name} is bundled but has no licence text; add its maker's to scripts/notices/embedded.mjs`);
  const text = [...texts, ...textsOf(NOTICE_FILE)].join('\n\n');
  return END_OF_TEXT[name] ? text.split(END_OF_TEXT[name])[0].trim() : text;
}

function noticesOfPackage(folder) {
  const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  if (typeof license !== 'string') throw new Error(`${name} is bundled but its package.json names no licence`);
  const own = { title: `${name} ${version}`, licence: license, text: licenceTextOf(folder, name) };
  const embedded = (EMBEDDED_IN_PACKAGE[name] ?? []).map((part) => ({
    title: part.name,
    licence: part.licence,
    text: keptText(part.file),
  }));
  return [own, ...embedded];
}

/** The notices that some bundled modules need. Throws if one is missing, or has a licence that does not suit MIT. */
export function noticesFor(moduleIds, root = process.cwd()) {
  const folders = new Set(Array.from(moduleIds, (id) => packageFolderOf(id, root)).filter(Boolean));
  const notices = [...folders].flatMap(noticesOfPackage);
  for (const { title, licence } of notices)
    if (!suitsMit(licence)) throw new Error(`${title} is bundled, but its licence, ${licence}, does not suit MIT`);
  return notices;
}

/** Packages with the same text share one copy of it. */
export function formatNotices(notices) {
  const headingsByText = new Map();
  for (const { title, licence, text } of notices.toSorted((left, right) =>
    left.title.localeCompare(right.title, 'en'),
  )) {
    if (!headingsByText.has(text)) headingsByText.set(text, new Set());
    headingsByText.get(text).add(`${title}: ${licence}`);
  }
  const sections = Array.from(headingsByText, ([text, headings]) => [RULE, ...headings, RULE, '', text].join('\n'));
  return `${['hgwasm includes the following software, under these licences.', ...sections].join('\n\n')}\n`;
}
