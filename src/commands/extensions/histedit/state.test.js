import { expect, test } from 'vitest';
import { formatHisteditState, parseHisteditState } from './state';

const ROOT = 'bb7e13c3233841a5988603568afbac6e91588aa7';
const DROPPED = '71d807c1d2b714c0dca7ba0013e5b1dc3ebf8397';
const EDITED = '7768332a0d4d4f7f542ca545a70c6b3bd525095e';
const BACKUP = 'strip-backup/71d807c1d2b7-c5cfc81c-histedit.hg';

/** Written by `hg histedit` for a plan with a drop and an edit. */
const LINES = ['v1', ROOT, EDITED, 'False', '1', 'edit', EDITED, '1', DROPPED, BACKUP];
const STOPPED = `${LINES.join('\n')}\n`;
const STATE = {
  parent: ROOT,
  startedAt: EDITED,
  keeps: false,
  steps: [{ verb: 'edit', node: EDITED }],
  replacements: [[DROPPED]],
  backup: BACKUP,
};

test("hg's file gives the steps that are left and the replacements so far", () => {
  expect(parseHisteditState(STOPPED)).toEqual(STATE);
});

test('the same state is written as hg wrote it', () => {
  expect(formatHisteditState(STATE)).toBe(STOPPED);
});

test('a changeset that was split keeps all its successors', () => {
  const state = { ...STATE, keeps: true, replacements: [[DROPPED, ROOT, EDITED]] };
  expect(parseHisteditState(formatHisteditState(state))).toEqual(state);
});

test('a file that is cut short, or has an unknown verb, is refused', () => {
  const cut = LINES.map((_, count) => LINES.slice(0, count).join('\n'));
  for (const text of [...cut, STOPPED.replace('edit', 'squash')])
    expect(() => parseHisteditState(text)).toThrow('.hg/histedit-state is damaged');
});
