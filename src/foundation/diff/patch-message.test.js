import { expect, test } from 'vitest';
import { parsePatchMessage } from './patch-message';
import { splitPatches } from './patch-series';

const DIFF = '--- a/f\n+++ b/f\n@@ -1 +1 @@\n-a\n+b\n';
const exported = (description) =>
  `# HG changeset patch\n# User Ann\n# Date 5 0\n# Branch b\n# Node ID 22\n# Parent  11\n${description}\n\n${DIFF}`;

test('an export header gives the metadata, and text above it is dropped', () => {
  expect(parsePatchMessage(`Please apply.\n${exported('Fix it')}`)).toEqual({
    description: 'Fix it\n\n',
    user: 'Ann',
    date: '5 0',
    branch: 'b',
    node: '22',
    parents: ['11'],
    diff: DIFF,
  });
});

test("a mail's subject opens the description, and a line of three dashes ends it", () => {
  const mail = `From: =?iso-8859-1?q?Ren=E9?=\nSubject: [PATCH 1/2] Fix\n it\n\nWhy.\n---\nA note\n${DIFF}`;
  expect(parsePatchMessage(mail)).toMatchObject({ user: 'Ren\xc3\xa9', description: 'Fix it\nWhy.\n', diff: DIFF });
});

test('a patch is found in an encoded attachment', () => {
  const attachment = `Content-Type: text/x-patch\nContent-Transfer-Encoding: base64\n\n${btoa(DIFF)}`;
  const mail = `Subject: Fix\nContent-Type: multipart/mixed; boundary="B"\n\n--B\n\nWhy.\n--B\n${attachment}\n--B--\n`;
  expect(parsePatchMessage(mail)).toMatchObject({ description: 'Fix\nWhy.\n', diff: DIFF });
});

test('exported patches in a row are split, but not where a description quotes the mark', () => {
  const patches = [exported('One\n# HG changeset patch\nis quoted'), exported('Two')];
  expect(splitPatches(patches.join(''))).toEqual(patches);
});

test('a mailbox is split into its mails', () => {
  const mails = ['One', 'Two'].map((subject) => `From ann Mon\nSubject: ${subject}\n\n${DIFF}\n`);
  expect(splitPatches(mails.join(''))).toEqual(mails.map((mail) => mail.replace('From ann Mon\n', '')));
});
