import { expect, test } from 'vitest';
import { edgeFinder } from '../../../../repository/graph/graph-edges';
import { CUT, Lanes } from './lanes';
import { Painter } from './painter';

const MORE_LINES = ['b', 'c', '', 'e', 'f ', 'g'];

/** As `hg log -G`, with a template whose first line is `{rev}w{graphwidth}`. `parents` has a word for each revision. */
function draw({ parents, shown, height = 1, strokes, isShort = false }) {
  const lists = parents.split(' ').map((word) => (word === '-' ? [] : word.split(',').map(Number)));
  const dag = { length: lists.length, parents: (rev) => lists[rev] };
  const revs = shown ?? [...lists.keys()];
  const edgesOf = edgeFinder(
    dag,
    (rev) => revs.includes(rev),
    () => revs[0],
  );
  const style = { parent: '|', indirect: ':', missing: CUT, ...strokes };
  const lanes = new Lanes();
  const painter = new Painter(isShort);
  const blocks = revs.toReversed().map((rev) => {
    const wanted = edgesOf(rev).map(({ to, kind }) => ({ to, stroke: style[kind] }));
    const textFor = (width) => [`${rev}w${width}`, ...MORE_LINES].slice(0, height);
    return painter.paint(lanes.place(rev, wanted), 'o', textFor);
  });
  return `\n${blocks.join('')}`;
}

// The pictures are those of Mercurial 6.3.2.

test('a merge forks a lane, and a common parent joins the two', () => {
  const graph = { parents: '- 0 0,1 -' };
  expect(draw(graph)).toBe(String.raw`
o  3w3

o    2w5
|\
| o  1w5
|/
o  0w3

`);
});

test('a horizontal line reaches a lane that is no neighbour', () => {
  const graph = { parents: '- 0 0 0,1' };
  expect(draw(graph)).toBe(String.raw`
o    3w5
|\
+---o  2w7
| |
| o  1w5
|/
o  0w3

`);
});

test('lanes that close one after another form a diagonal', () => {
  const graph = { parents: '- 0 - 2,0 2,1 -' };
  expect(draw(graph)).toBe(String.raw`
o  5w3

o    4w5
|\
| | o  3w7
| |/|
| o |  2w7
|  /
o /  1w5
|/
o  0w3

`);
});

test('lanes that fork one after another form a diagonal', () => {
  const graph = { parents: '- 0 - 2 0,3 4 2 5,6', shown: [1, 2, 3, 4, 7] };
  expect(draw(graph)).toBe(String.raw`
o    7w5
:\
o \    4w7
|\ \
| ~ :
|  /
o :  3w5
:/
o  2w3

o  1w3
|
~
`);
});

test('beside a tall text, lanes wait a row before they move under a horizontal line', () => {
  const graph = { parents: '- 0 1 0,1 3,2 4', height: 4 };
  expect(draw(graph)).toBe(String.raw`
o  5w3
|  b
|  c
|
o    4w5
|\   b
| |  c
| |
| o    3w7
| |\   b
| | |  c
| | |
o---+  2w7
  | |  b
 / /   c
| |
| o  1w5
|/   b
|    c
|
o  0w3
   b
   c

`);
});

test('an edge through hidden changesets is dotted, and one to nothing is cut', () => {
  const graph = { parents: '- 0 0 2 2,3 4', shown: [1, 2, 3, 5] };
  expect(draw(graph)).toBe(String.raw`
o    5w5
:\
: o  3w5
:/
o  2w3
|
~
o  1w3
|
~
`);
});

test('lanes slide into the gap that two cut lanes leave', () => {
  const graph = { parents: '- 0 1 2 1,0 1,4 3 0,2 7 5,3 0 4,5 3 9,1', shown: [2, 3, 4, 5, 7, 8, 9, 10, 12, 13] };
  expect(draw(graph)).toBe(String.raw`
o    13w5
|\
| ~
| o  12w5
| |
| | o  10w7
| | |
| | ~
o |  9w5
|\|
| | o  8w7
| | |
| | o    7w9
| | |\
| | | ~
o \ \    5w9
|\ \ \
| ~ | |
|  / /
o \ \    4w9
|\ \ \
~ ~ | |
   / /
  / /
 / /
o |  3w5
|/
o  2w3
|
~
`);
});

test('a third new lane takes a fork of its own', () => {
  const graph = { parents: '- 0 0,1 2 1,0 2,4', shown: [0, 1, 2, 5] };
  expect(draw(graph)).toBe(String.raw`
o    5w5
|\
| \
| :\
o---+  2w7
:/ /
: o  1w5
:/
o  0w3

`);
});

test('a short graph has no row in which all lanes are upright', () => {
  const graph = { parents: '- 0 0 0,1 3 3 1,2 1', shown: [2, 3, 4, 5, 7], isShort: true };
  expect(draw(graph)).toBe(String.raw`
o  7w3
~
o  5w3
| o  4w5
|/
o    3w5
~\
o  2w3
~
`);
});

test('each kind of edge has its own stroke, which may be long', () => {
  const graph = {
    parents:
      '- 0 0,1 0,1 1,2 2 0,1 3,2 - 0,8 9,5 4 8 5,12 13,12 2,6 12,2 13,1 13,10 3,10 1,10 9,6 12,14 14,2 9 15,4 - 5,22 2,4 28 22,10 10,28 24,25 17,5 9,27 26,4 34 8 32,2 13,20',
    shown: [1, 2, 3, 5, 12, 16, 17, 18, 19, 23, 28, 30, 32, 39],
    strokes: { parent: 'P', indirect: '-3.', missing: 'M' },
  };
  expect(draw(graph)).toBe(String.raw`
o    39w5
-3.\
-3. \
-3. -3.\
-3. -3. -3. o  32w11
-3. -3. -3./M\
+-+-------o  30w13
-3. -3. -3. M -3.
-3. -3. +-----o  28w13
-3. -3. -3. M -3./
+-+-------o  23w13
-3. -3. -3. M -3./
+---------o  19w13
-3. -3. -3. M -3. P
+-+---------o  18w15
-3. -3. -3. M -3. P
+-+-+-------o  17w15
-3. -3. -3. M -3. P
-3. +-----+---o  16w15
-3. -3. -3. M -3. P
-3. o -3. M -3. P  12w13
-3. M -3. M -3. P
o-------+ P  5w13
 / / / / /
M +-----o  3w11
M -3. M -3. M
M +---o M  2w11
M -3. M M/
M o---+  1w9
M  / /
`);
});

test('an empty stroke cuts the lanes to parents', () => {
  const graph = { parents: '- 0 1 2 0 4', shown: [0, 2, 4], strokes: { parent: '' } };
  expect(draw(graph)).toBe(String.raw`
o  4w3
|
~
o  2w3
:
o  0w3

`);
});
