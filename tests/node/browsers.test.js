import { expect, test } from 'vitest';
import { expectedReport, findMiniBrowser, LAUNCHERS, reportFrom } from '../support/browsers.mjs';

test('in Firefox, a repository loads, takes a commit, survives a reload and shows', async () => {
  expect(await reportFrom(LAUNCHERS.firefox)).toEqual(expectedReport());
});

test('so it does on a plain http:// origin', async () => {
  expect(await reportFrom(LAUNCHERS.firefox, 'insecure')).toEqual(expectedReport(false));
});

test.skipIf(!findMiniBrowser()).each(['secure', 'insecure'])(
  'so it does in WebKit, if installed (%s)',
  async (kind) => {
    expect(await reportFrom(LAUNCHERS.webkit, kind)).toEqual(expectedReport(kind === 'secure'));
  },
);
