// Seeded random cases, with real hg as the judge.
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Twin } from '../support/twin.js';

const GRAPH_SIZE = 30;

const revision = fc.nat(GRAPH_SIZE - 1).map(String);
const { revset } = fc.letrec((tie) => {
  const inner = tie('revset');
  const combine = (...parts) => fc.tuple(...parts).map((texts) => `(${texts.join('')})`);
  const one = (...choices) => fc.constantFrom(...choices);
  return {
    revset: fc.oneof(
      { maxDepth: 4, depthSize: 'medium' },
      fc.oneof(
        revision,
        combine(revision, one(':'), revision),
        one('all()', 'merge()', 'head()', 'branchpoint()', 'branch(b1)', 'draft()', 'desc(1)'),
      ),
      combine(inner, one(' and ', ' or ', ' - ', '::', ' % '), inner),
      combine(inner, one(' and ', ' or '), inner),
      combine(one('not ', '::'), inner),
      combine(inner, one('::', '^2', '^0')),
      combine(
        one(
          'reverse',
          'heads',
          'roots',
          'children',
          'parents',
          'p1',
          'max',
          'min',
          'first',
          'last',
          'sort',
          'only',
          'commonancestors',
        ),
        combine(inner),
      ),
      combine(one('limit(', 'last(', 'ancestors(', 'descendants('), inner, one(', 2)', ', 5)')),
      combine(one('sort('), inner, one(', -rev)', ', topo)', ', desc)', ', "-branch node")')),
    ),
  };
});

/** In the language of `hg debugbuilddag`: each changeset names its parents by how far back they are. */
function dagText(shapes) {
  const describe = ([first, second, branch], rev) => {
    const [p1, p2] = [first, second].map((back) => 1 + (back % Math.min(rev, 7)));
    return `@b${branch} ${rev ? `*${p1}${second < 30 && p1 !== p2 ? `/${p2}` : ''}` : '+1'}`;
  };
  return shapes.map(describe).join(' ');
}

test.each([1, 2, 3, 4])('random revsets over random graph %i select and draw as in hg', async (seed) => {
  const shape = fc.tuple(fc.noBias(fc.nat(99)), fc.noBias(fc.nat(99)), fc.nat(2));
  const twin = await Twin.create(
    `hg init . && hg debugbuilddag '${dagText(fc.sample(shape, { seed, numRuns: GRAPH_SIZE }))}' && hg phase -q --public 8`,
  );
  onTestFinished(() => twin.close());
  expect((await twin.expectSameSuccess('log -G')).stdout).toContain('|\\');
  for (const [index, query] of fc.sample(revset, { seed, numRuns: 120 }).entries()) {
    await twin.expectSame(['log', '-r', query, '-T', '{rev} ']);
    if (index % 3 === 0)
      await twin.expectSame(['log', '-G', '-r', query, '-T', index % 2 ? '{rev}' : '{rev}\n-\n-\n-']);
  }
});

test.each([1, 2, 3])('random versions of files, set %i, diff and annotate as in hg', async (seed) => {
  // Few distinct lines make many equally good matches, which is where algorithms differ.
  const line = fc.constantFrom(
    'a\n',
    'b\n',
    'c\n',
    '}\n',
    '\n',
    ' a\n',
    'a \n',
    'a  b\n',
    'a b\n',
    '\t\n',
    'b\r\n',
    'function\n',
  );
  const text = fc
    .tuple(fc.array(line, { maxLength: 60, size: 'max' }), fc.constantFrom('', '', '', 'end'))
    .map(([lines, end]) => lines.join('') + end);
  const texts = fc.sample(text, { seed, numRuns: 240 });
  const write = (version) =>
    texts
      .slice(version * 60, version * 60 + 60)
      .map((content, file) => `printf '${content}' > f${file}`)
      .join('\n');
  const twin = await Twin.create(
    `hg init .\n${write(0)}\nhg commit -qAm 0\n${write(1)}\nhg commit -qm 1; hg update -q 0\n${write(2)}\nhg commit -qm 2; hg merge -q --tool :local\n${write(3)}\nhg commit -qm 3`,
  );
  onTestFinished(() => twin.close());
  for (const options of ['', '-U 0', '-U 1 -p', '-w', '-b', '-Z', '--stat', '--config diff.word-diff=1 --color always'])
    await twin.expectSameSuccess(`diff -r 0 -r 1 ${options}`);
  for (const command of ['diff -r 0 -r 1 -B', 'diff -r 0 -r 1 -bB']) {
    // With -B, hg can lose or misplace the "No newline at end of file" marker, so it is not compared.
    const [ours, theirs] = [await twin.ours(command), await twin.theirs(command)].map(({ stdout }) =>
      stdout.replaceAll('\n\\ No newline at end of file\n', ''),
    );
    expect(ours).toBe(theirs);
  }
  for (const options of ['', '-w', '-b']) await twin.expectSameSuccess(`annotate -nl glob:f* ${options}`);
  await twin.expectSameSuccess('grep --diff -n [ab]');
});

test('long files with lines too common to match on diff as in hg', async () => {
  const generate = `gen() { node -e 'let s=+process.argv[1];for(let i=0;i<+process.argv[2];i++){s=s*48271%2147483647;console.log(i%3?"common"+i%2:s%40?i:s)}' $1 $2; }`;
  const twin = await Twin.create(
    `${generate}; hg init .; gen 1 4000 > a; gen 1 70000 > b; hg commit -qAm 0; gen 2 4100 > a; gen 2 70000 | tail -n +500 > b; hg commit -qm 1`,
  );
  onTestFinished(() => twin.close());
  await twin.expectSameSuccess('diff -c 1');
});

test('the first changesets of a log or a revset are found without reading the rest', async () => {
  // Reading the damaged changeset in the middle would fail.
  const twin = await Twin.create(
    `hg init . && hg debugbuilddag +3000 && printf XXXXXXXX | dd of=.hg/store/00changelog.d bs=1 seek=100000 conv=notrunc status=none`,
  );
  onTestFinished(() => twin.close());
  for (const command of [
    'log -l 10',
    'log -G -l 10',
    'log -r first(keyword(r1),3)',
    'log -r last(desc(r29))',
    'log -l 2 -r reverse(::tip)',
  ]) {
    expect(await twin.ours(command), command).toMatchObject({ exitCode: 0, stderr: '' });
  }
  expect((await twin.ours('log')).exitCode).toBe(255);
});
