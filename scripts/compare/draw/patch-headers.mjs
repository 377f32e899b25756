// The text before the diff of a patch in a queue, as people and programs write it.
import { date, message, user } from './values.mjs';

const someOf = (world, lines) => lines.filter(() => world.chance(0.6));

function exportHeader(world) {
  const node = () => world.pick(world.repository.changesets)?.node ?? '0'.repeat(40);
  return [
    '# HG changeset patch',
    ...someOf(world, [
      `# User ${user(world)}`,
      `# Date ${date(world)}`,
      '#      Thu Jan 01 00:00:00 1970 +0000',
      '# Branch stable',
      `# Node ID ${node()}`,
      `# Parent ${world.pick(['', ' '])}${node()}`,
    ]),
  ];
}

function mailHeader(world) {
  const lines = someOf(world, [
    `${world.pick(['From', 'From', 'from'])}: ${user(world)}`,
    `${world.pick(['Date', 'Date', 'date'])}: ${date(world)}`,
    `${world.pick(['Subject', 'Subject', 'subject'])}: ${world.pick(['a subject', '[PATCH 1/2] a subject'])}`,
  ]);
  if (world.chance(0.25)) lines.splice(world.below(lines.length + 1), 0, world.pick(['To: list', 'X-Mark: 1']));
  if (world.chance(0.1)) lines.unshift('From ann@example.org Thu Jan  1 00:00:00 1970');
  return world.chance(0.2) ? lines.toReversed() : lines;
}

export function patchHeader(world) {
  const fields = world.weighted([
    [4, exportHeader],
    [4, mailHeader],
    [2, () => []],
    [1, () => [...mailHeader(world), '', ...exportHeader(world)]],
  ])(world);
  const gap = () => world.pick([[], [''], [''], ['', '']]);
  const description = world.chance(0.7) ? [message(world), ...gap()] : [];
  const trailer = world.chance(0.1) ? [world.pick(['---', 'Index: a', '# a comment', 'Signed-off-by: ann'])] : [];
  return [...fields, ...gap(), ...description, ...trailer].map((line) => `${line}\n`).join('');
}
