// What differs between two runs of hg itself, or between two machines.

const MASKS = [
  // Random names.
  /\/\S*\/demo\.txt(?=,v )/g,
  /TXN:[0-9a-f]+/g,
  /\.tmp\/[\w./~-]*/g,
  /upgrade(backup)?\.\w+/g,
  /={15}\d{19}==/g,
  /(?<=^data file uuid: ).*/gm,
  // An address in memory, which names the hook of largefiles.
  /(?<=\.lfiles=).*checkrequireslfiles.*/g,
  // Accounts, process ids, the time of day, and how long things took.
  /(?<=^From \S* )\w{3} \w{3} [ \d]\d [\d:]{8} \d{4}$/gm,
  /(?<= @[0-9a-f+]{40,} )\(\d+\)|(?<= exited \d+ after )[\d.]+/g,
  /\S+(?= @[0-9a-f+]{40,} )/g,
  /(?<=^time: real ).*/gm,
  /(?<= in )[\d.]+ seconds \(.*\/sec\)/g,
  // Files' times come from the real clock: a shelf's age, and whether the dirstate has learnt a time.
  /(?<=\()\d+[smhdWMY] (ago|from now)\) */g,
  /(?<=^n )(?! {2}0 +-2 ).{3} +-?\d+ .{19}(?= )/gm,
  /(?<=^(size of dirstate data|start offset of root nodes): ).*/gm,
  // A transaction says that it is undone only if it holds something, which may be such a time.
  /^transaction abort!\nrollback completed\n(?=abort: (edit failed|empty commit message|commit message unchanged))/gm,
  // Deltas, compression and caches are each writer's choice. They show in sizes, and in a mailed bundle.
  /(?<=^uncompressed size of bundle content:\n(.*\n)*) *\d+(?= \((changelog|manifests)\)$| {2}\S)/gm,
  /^hgtagsfnodes -- .*\n|(?<=(byte|file)count: )\d+/gm,
  /(?<=( [0-9a-f]{40}){4}) [0-9a-f]{40} \d+$/gm,
  /(?<=( +-?\d+ [0-9a-f]{12,40}){3} +-?\d+) +-?\d+(?= +\d+ +2 )|(?<= 2) +\d+ +\d+(?= +inline )/g,
  /(?<="(delta-base|data-offset|chunk-size)": ")-?\d+/g,
  /^(writing \d+ bytes for|\d+ files to transfer|transferred ).*/gm,
  /(?<=filename.*\.hg"?\nContent-Transfer-Encoding: base64\n\n)[\w+/=\n]+/g,
  // hg takes these from a set, whose order varies.
  /(?<=both --auto-orphans and --)\S+/g,
  // Of several names that cannot be added, the first that the disk lists is refused.
  /(?<=^abort: )filename .*/gm,
];

/** hg warns of new files in the order in which the disk lists them. */
const WARNINGS_OF_NEW_FILES =
  /(^(warning: (filename|directory name|possible case-folding) .*|.* MB of RAM .*|\(use 'hg revert .* to cancel the pending addition\))\n){2,}/gm;

export function withoutAccidents(text) {
  const ordered = text.replace(WARNINGS_OF_NEW_FILES, (lines) =>
    lines
      .split(/(?<=\n)/)
      .sort()
      .join(''),
  );
  return MASKS.reduce((rest, mask) => rest.replace(mask, ''), ordered);
}
