import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import {
  anyByteString,
  bytesOf,
  fromBase64,
  joinedText,
  textOf,
  withBitFlipped,
} from '../../../../tests/support/bytes.js';
import { concatBytes } from '../../base/bytes';
import { randomAccessTo } from '../../codec/byte-reader';
import { openArchive } from './open-archive';
import { writeTar } from './tar-writer';
import { END, END_64, formatDosTime, LOCATOR_64 } from './zip-format';
import { writeZip } from './zip-writer';

// Made by GNU tar, with --format=gnu and --format=posix, and by Info-ZIP, with and without -fz.
const GNU_TAR = fromBase64(`
  H4sIAAAAAAAAA+3XSwqDMBAG4Fn3FDmBSUzibHsALyHY1tKg0Mf9m+pKoYiFxEL+bxPJZkZmMsZWUnQqYOfGNViu0zMbWznrpv1Kc0nCxU+N6PV4
  NnchUoT6R608R4+xXv9qWX9jNQkVPTPKvv7dyfvhsHcWsBd/7W+xY4znn3nD/OdSM4kyxXDK/PwXspDHeugvdbxGGCe8tV/rr1nPe+HTLeH7X0fK
  Zybz+vc72fu9YZKi1mvnXyk3n/8msLj/peDD6Mf1L19dc29jx9j+/8+aDQmN+x8AAAAAAAAAAAAAwE/eZ15doAAoAAA=
`);
const PAX_TAR = fromBase64(`
  H4sIAAAAAAAAA+3XMQ6CMBQG4M6eoieQlr62k7ujV2hSFCMBA5pwfAlMYgxGbQnh/5YSBl7pn1eKT1hwomO17sfOeByurSKjSQ/3LdmUcR1+aozd
  m5uru5K/Pmf8cgvhk2PwGtP5m3H+hiTjURZx5fnnWVFUm7lnAXMpzuUldI2+/639fP+XQkvLeBpjc1p5/2+Tg2v3mfNZ3SRlGP0OT/Q2/1Skz/kr
  JZRhvI2xAP/Kf6GkEvzqbvkuUPaT8O2ZVYyIp/pfCD3qfzKKcP6LoajKE1pwvXJX+9A1pv//Xs5/ZBXjEuc/AAAAAAAAAAAAAICvPABozIo7ACgA
  AA==
`);
const ZIP = fromBase64(`
  UEsDBAoAAAAAANQNKSsAAAAAAAAAAAAAAAACABwAZC9VVAkAAwDKmjvgAy1rdXgLAAEEAAAAAAQAAAAAUEsDBAoAAAAAANQNKSsgMDo2BgAAAAYA
  AAADABwAZC9mVVQJAAMAypo74AMta3V4CwABBAAAAAAEAAAAAGhlbGxvClBLAwQKAAAAAADUDSkr7kZSBgMAAAADAAAABAAcAGxpbmtVVAkAAwDK
  mjvgAy1rdXgLAAEEAAAAAAQAAAAAZC9mUEsBAh4DCgAAAAAA1A0pKwAAAAAAAAAAAAAAAAIAGAAAAAAAAAAQAO1BAAAAAGQvVVQFAAMAypo7dXgL
  AAEEAAAAAAQAAAAAUEsBAh4DCgAAAAAA1A0pKyAwOjYGAAAABgAAAAMAGAAAAAAAAQAAAO2BPAAAAGQvZlVUBQADAMqaO3V4CwABBAAAAAAEAAAA
  AFBLAQIeAwoAAAAAANQNKSvuRlIGAwAAAAMAAAAEABgAAAAAAAAAAAD/oX8AAABsaW5rVVQFAAMAypo7dXgLAAEEAAAAAAQAAAAAUEsFBgAAAAAD
  AAMA2wAAAMAAAAAAAA==
`);
const ZIP_64 = fromBase64(`
  UEsDBC0AAAAAANQNKSsAAAAA//////////8CADAAZC9VVAkAAwDKmjvgAy1rdXgLAAEEAAAAAAQAAAAAAQAQAAAAAAAAAAAAAAAAAAAAAABQSwME
  LQAAAAAA1A0pKyAwOjb//////////wMAMABkL2ZVVAkAAwDKmjvgAy1rdXgLAAEEAAAAAAQAAAAAAQAQAAYAAAAAAAAABgAAAAAAAABoZWxsbwpQ
  SwMELQAAAAAA1A0pK+5GUgb//////////wQAMABsaW5rVVQJAAMAypo74AMta3V4CwABBAAAAAAEAAAAAAEAEAADAAAAAAAAAAMAAAAAAAAAZC9m
  UEsBAh4DCgAAAAAA1A0pKwAAAAAAAAAA/////wIAJAAAAAAAAAAQAO1BAAAAAGQvVVQFAAMAypo7dXgLAAEEAAAAAAQAAAAAAQAIAAAAAAAAAAAA
  UEsBAh4DLQAAAAAA1A0pKyAwOjYGAAAA/////wMAJAAAAAAAAQAAAO2BUAAAAGQvZlVUBQADAMqaO3V4CwABBAAAAAAEAAAAAAEACAAGAAAAAAAA
  AFBLAQIeAy0AAAAAANQNKSvuRlIGAwAAAP////8EACQAAAAAAAAAAAD/oacAAABsaW5rVVQFAAMAypo7dXgLAAEEAAAAAAQAAAAAAQAIAAMAAAAA
  AAAAUEsGBiwAAAAAAAAAHgMtAAAAAAAAAAAAAwAAAAAAAAADAAAAAAAAAP8AAAAAAAAA/AAAAAAAAABQSwYHAAAAAPsBAAAAAAAAAQAAAFBLBQYA
  AAAAAwADAP8AAAD/////AAA=
`);

const mtime = 1_000_000_000_000;
const IN_ALL = [
  { path: 'd/', kind: 'directory', mode: 0o755, mtime, text: '' },
  { path: 'd/f', kind: 'file', mode: 0o755, mtime, text: 'hello\n' },
  { path: 'link', kind: 'symlink', mode: 0o777, mtime, text: 'd/f' },
];

async function read(bytes) {
  const entries = await openArchive(randomAccessTo(bytes));
  return Array.from(entries, ({ path, kind, mode, mtime, content }) => ({
    path,
    kind,
    mode,
    mtime,
    text: joinedText(content),
  }));
}

const toWrite = (entries) =>
  entries.map((entry) => ({ ...entry, size: entry.text.length, content: [bytesOf(entry.text)] }));
const tar = (entries) => concatBytes([...writeTar(toWrite(entries))]);
const zip = (entries, compresses = true) => concatBytes([...writeZip(toWrite(entries), () => compresses)]);

const anyName = anyByteString({ minLength: 1, maxLength: 150, size: 'max' }).map((name) => name.replace(/[\0/]/g, '_'));
const anyEntry = fc.record(
  {
    path: anyName,
    kind: fc.constantFrom('file', 'symlink'),
    mode: fc.constantFrom(0o644, 0o755),
    mtime: fc.nat().map((seconds) => seconds * 1000),
    text: anyName,
  },
  { noNullPrototype: true },
);

test.each([
  ['GNU', GNU_TAR],
  ['pax', PAX_TAR],
])('a %s tar gives its long names, modes and links', async (_, archive) => {
  expect(await read(archive)).toEqual([
    ...IN_ALL,
    { path: 'n'.repeat(120), kind: 'file', mode: 0o644, mtime, text: 'long\n' },
    { path: 'hard', kind: 'hardlink', mode: 0o755, mtime, text: 'd/f' },
  ]);
});

test.each([
  ['zip', ZIP],
  ['zip64', ZIP_64],
])('a %s gives its modes, times and links', async (_, archive) => {
  expect(await read(archive)).toEqual(IN_ALL);
});

test.each([
  ['tar', tar],
  ['zip', zip],
])('names of any bytes survive a %s', async (_, write) => {
  const check = async (entries) => {
    expect(await read(write(entries))).toEqual(entries);
  };
  await fc.assert(fc.asyncProperty(fc.array(anyEntry, { minLength: 1, maxLength: 4 }), check), { numRuns: 10 });
});

test('another reader accepts our zip', () => {
  expect(textOf(unzipSync(zip([IN_ALL[1]]))['d/f'])).toBe('hello\n');
});

test("zip's records have the sizes and the dates of its specification", () => {
  expect([END.size, END_64.size, LOCATOR_64.size]).toEqual([22, 56, 20]);
  expect(formatDosTime(Date.UTC(1981, 1, 3, 4, 5, 6))).toBe(0b0000001_0010_00011_00100_000101_00011);
  expect(END_64.parse(END_64.format({ directoryOffset: 2 ** 40 + 5 })).directoryOffset).toBe(2 ** 40 + 5);
});

test('damage and truncation are named', async () => {
  const stored = zip([IN_ALL[1]], false);
  await expect(read(withBitFlipped(stored, textOf(stored).indexOf('hello') * 8))).rejects.toThrow('checksum of d/f');
  await expect(read(ZIP.subarray(0, -10))).rejects.toThrow('truncated');
  await expect(read(withBitFlipped(tar([IN_ALL[1]]), 9))).rejects.toThrow("header's checksum");
  await expect(read(tar([IN_ALL[1]]).subarray(0, 515))).rejects.toThrow('truncated');
  await expect(read(bytesOf('Rar!....'))).rejects.toThrow('a RAR archive');
});
