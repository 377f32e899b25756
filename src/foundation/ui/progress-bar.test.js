import { expect, test } from 'vitest';
import { Config } from '../config/config';
import { formatProgress, ProgressBar } from './progress-bar';

const stepOf = (done, topic = 'archiving') => ({ topic, done, total: 12, unit: 'files', item: `f${done}` });

/** Plays steps, each as `[time, done, topic]`, and returns what was written. */
function play(settings, steps) {
  const config = new Config();
  for (const [name, value] of Object.entries(settings)) config.set('progress', name, value);
  const written = [];
  const bar = new ProgressBar((text) => written.push(text.replace(/ +$/, '')));
  for (const [time, done, topic] of steps) bar.update(config, stepOf(done, topic), time, 10);
  bar.finish(config, 'archiving');
  return written;
}

const ERASED = `\r${' '.repeat(10)}\r`;

test.each([
  [0, 0, 'topic bar number estimate', 'archiving [                                         ]  0/12'],
  [2, 500, 'topic bar number estimate', 'archiving [=====>                               ]  2/12 01s'],
  [
    9,
    506,
    'topic number unit item-4 speed bar estimate',
    'archiving  9/12 files f9   506 files/sec [========>   ] 01s',
  ],
])('step %i is drawn as hg draws it', (done, speed, format, expected) => {
  expect(formatProgress(stepOf(done), speed, format.split(' '), 60)).toBe(expected);
});

test('a task that ends within the delay shows nothing', () => {
  expect(
    play({}, [
      [0, 0],
      [2.9, 5],
    ]),
  ).toEqual([]);
});

test('the bar is drawn no more often than refresh allows, and erased at the end', () => {
  const steps = [
    [0, 0],
    [1, 1],
    [1.5, 2],
    [3, 3],
  ];
  expect(play({ delay: '1', refresh: '2', format: 'number' }, steps)).toEqual(['\r 1/12', '\r 3/12', ERASED]);
});

test('without clear-complete the last drawing stays', () => {
  expect(play({ delay: '0', format: 'number', 'clear-complete': 'no' }, [[0, 0]])).toEqual(['\r 0/12', '\n']);
});

test('an inner task takes over after changedelay', () => {
  const steps = [
    [0, 0],
    [1, 0, 'early'],
    [5, 0, 'late'],
  ];
  expect(play({ delay: '0', changedelay: '5', format: 'topic' }, steps)).toEqual(['\rarchiving', '\rlate']);
});

test('the estimate looks back only as far as estimateinterval', () => {
  const steps = [
    [0, 0],
    [100, 1],
    [101, 2],
  ];
  const settings = { delay: '0', format: 'estimate' };
  expect(play({ ...settings, estimateinterval: '5' }, steps).at(-2)).toBe('\r11s');
  expect(play({ ...settings, estimateinterval: '500' }, steps).at(-2)).toBe('\r8m26s');
});
