// The comparison with hg finds only what it draws, so each name of the three languages must be in a generator.
import { beforeAll, expect, test } from 'vitest';
import { PREDICATES as drawnFilesets } from '../../scripts/compare/draw/filesets.mjs';
import { PREDICATES as drawnRevsets } from '../../scripts/compare/draw/revsets.mjs';
import { FILTERS, FUNCTIONS, KEYWORDS } from '../../scripts/compare/draw/template-expressions.mjs';
import { BUILT_IN } from '../../src/commands/extensions/built-in';
import { filesetPredicates } from '../../src/languages/fileset/predicates';
import { BUILT_IN_PREDICATES } from '../../src/languages/revset/predicates/index';
import { templateFunctions } from '../../src/languages/template/compile';
import { templateFilters } from '../../src/languages/template/filters';
import { templateKeywords } from '../../src/languages/template/keywords';
import { PEER_PREDICATES } from '../../src/operations/exchange/predicates';

// Some extensions compile a codec as they load.
beforeAll(() => import('../support/load-kernels.js'));

/** They come from a later Mercurial than the one that is compared with. */
const NEWER = ['closesbranch'];

const undrawn = (names, drawn) => [...names].filter((name) => !drawn.includes(name) && !NEWER.includes(name));
const namesIn = (table) => Object.values(table).flatMap((entries) => entries.map(([name]) => name));

async function addedByExtensions(kind) {
  const modules = await Promise.all(Object.values(BUILT_IN).flatMap((entry) => entry.setUp?.() ?? []));
  return modules.flatMap((module) => Object.keys(module.default[kind] ?? {}));
}

test('every revset predicate is drawn', async () => {
  const added = await addedByExtensions('revsetPredicates');
  expect(added).toContain('mq');
  const names = [...BUILT_IN_PREDICATES.keys(), ...Object.keys(PEER_PREDICATES), ...added];
  expect(undrawn(names, Object.keys(drawnRevsets))).toEqual([]);
});

test('every fileset predicate is drawn', () => {
  expect(undrawn(filesetPredicates.keys(), Object.keys(drawnFilesets))).toEqual([]);
});

test('every template keyword, filter and function is drawn', async () => {
  const keywords = [...templateKeywords.keys(), ...(await addedByExtensions('templateKeywords'))];
  expect(undrawn(keywords, Object.values(KEYWORDS).flat())).toEqual([]);
  const callable = [...templateFilters.keys(), ...templateFunctions.keys()];
  expect(undrawn(callable, [...namesIn(FILTERS), ...namesIn(FUNCTIONS)])).toEqual([]);
});
