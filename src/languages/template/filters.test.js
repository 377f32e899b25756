import fc from 'fast-check';
import { expect, test } from 'vitest';
import { render } from '../../../tests/support/bare-templates.js';

const USER = 'Ann Lee <a.lee@example.com>';
const DATE = '1710002730 -3600';

const apply = (filters, text) => render(`{text|${filters}}`, { fields: { text } });

// The results and messages are those of hg 6.3.
test.each([
  ['tabindent', 'a\n\nb\n', 'a\n\n\tb\n'],
  ['escape', 'a<b>&"\'', "a&lt;b&gt;&amp;&quot;'"],
  ['xmlescape', "a<'\x01", 'a&lt;&#39; '],
  ['basename', 'x/y/z.c', 'z.c'],
  ['dirname', 'x/y/z.c', 'x/y'],
  ['stripdir', 'z.c', 'z.c'],
  ['splitlines|commondir', 'a/b/c\na/b/d/e\na/bb/f', 'a'],
  ['splitlines|reverse', 'a\nb', 'b a'],
  ['person', USER, 'Ann Lee'],
  ['user', USER, 'a'],
  ['emailuser', USER, 'a.lee'],
  ['domain', USER, 'example.com'],
  ['isodate', DATE, '2024-03-09 17:45 +0100'],
  ['rfc3339date', DATE, '2024-03-09T17:45:30+01:00'],
  ['rfc822date', DATE, 'Sat, 09 Mar 2024 17:45:30 +0100'],
  ['urlescape', 'a/b c@d', 'a/b%20c%40d'],
  ['revescape', 'a/b c@d', 'a%252Fb%20c@d'],
  ['json', '\xc3\xa9<\xff', String.raw`"\u00e9\u003c\udcff"`],
  ['obfuscate', '\xc3\xa9', '&#233;'],
  ['nonempty', '', '(none)'],
  ['permissions', 'x', '-rwxr-xr-x'],
])('%s turns %j into %j', (filters, text, result) => {
  expect(apply(filters, text)).toBe(result);
});

test('a filter that gets the wrong kind of value is named in the hint', () => {
  expect(() => render('{"soon"|isodate}')).toThrow(
    expect.objectContaining({ message: "invalid date: 'soon'", hint: "incompatible use of template filter 'isodate'" }),
  );
});

test('json reads back as the text, and is safe inside HTML', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => {
      const json = apply('json', Buffer.from(text).toString('latin1'));
      expect(JSON.parse(json)).toBe(text);
      expect(json).not.toMatch(/[<>]|[^ -~]/);
    }),
  );
});
