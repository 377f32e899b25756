// Where hgwasm means to differ from hg: in prose, and in what a browser cannot do. Never in data.
//
// An entry applies to the commands whose line matches `command`, or whose user's settings match `setting`, or else to
// all; with `inBrowser`, only there. It takes what matches `mask` out of both sides' texts. Without a mask, it lets
// their output differ as a whole, and with `coversExitCode` that too.
// docs/compatibility.md shows this list.
export const DELIBERATE = [
  {
    where: '`help`, `--help`, `version`',
    how: "The text is hgwasm's.",
    command: /^(help|version)\b|(^| )(-h|--help|--version)( |$)|^$/,
    coversExitCode: true,
  },
  {
    where: 'A wrong command line',
    how: "The summary of the command that follows the error is hgwasm's.",
    mask: /^hg [\w-]+( .*)?\n\n[^]*/gm,
  },
  {
    where: '`--debug`, `--traceback`',
    how: "They show whole hashes and all fields, but not `hg`'s internal messages or Python's stack.",
    command: /(^| )(--(debug|traceback)|ui\.debug=(true|yes|1))( |$)/,
    setting: /^debug = (true|yes|1)$/m,
  },
  { where: 'The plan of `histedit`', how: "Its comments are hgwasm's.", command: /^histe/, mask: /^#( .*)?\n/gm },
  {
    where: 'Editing a change in `commit -i` and its kin',
    how: "The comments after the change are hgwasm's.",
    mask: /^# ---\n(#.*\n)*/gm,
  },
  {
    where: 'A new settings file',
    how: "Its comments are hgwasm's.",
    command: /^(conf|showc|debugconf)/,
    mask: /^(#.*|\[\w+\])?\n/gm,
  },
  {
    where: 'The command of an extension that is off',
    how: "The extension's summary is hgwasm's.",
    mask: /(?<=is provided by the following extension:\n\n {4}\w+ +)\S[^]*?\n\n/g,
  },
  {
    where: '`debugcomplete`, `debugcommands`',
    how: "They list hgwasm's own commands and options.",
    command: /^debugcom(plete|mands)/,
  },
  {
    where: '`debugupgraderepo`',
    how: "Unless quiet, it explains in hgwasm's words.",
    command: /(^| )debugup(?!.* (-q|--quiet))|^debugup.* -v/,
  },
  {
    where: '`--verbose` over HTTP',
    how: 'A browser cannot count the bytes of its requests.',
    mask: /\(sent \d+ HTTP requests.*\n/gm,
  },
  {
    where: '`debugrevspec`, `debugfileset`, `debugwalk`, `debugignore`',
    how: 'They do not print the objects that `hg` builds for a set or a matcher.',
    command: /^debug(rev|file|wa|ig)/,
    mask: /^(\* (set|matcher):\n)?<[^]*>\n/gm,
  },
  {
    where: '`serve`',
    how: 'A page cannot listen, so no list of commands has it.',
    mask: /(?<=is ambiguous:\n.*)serve |(?<=did you mean .*)serve, /g,
  },
  {
    where: '`--verbose` with `lfs`',
    how: 'Each program mentions its own reads of the store.',
    mask: /lfs: found \w+ in the (local lfs store|usercache)\n/g,
  },
  {
    where: '`clone --noupdate` with sparse rules',
    how: 'It warns that the rules are not kept, where `hg` drops them in silence.',
    command: /^clone/,
    mask: /^warning: nothing is checked out, so the sparse rules are not kept\n/gm,
  },
  {
    where: 'A missing `.hgsub`',
    how: 'The warning comes once, where `hg` may repeat it.',
    mask: /^(warning: subrepo spec file .* not found\n)(?=\1)/gm,
  },
  {
    where: "A page's hooks",
    how: 'They are functions, so `--verbose` names no command, and there is no `HG_PENDING`.',
    inBrowser: true,
    mask: /^(running hook |HG_PENDING=).*\n/gm,
  },
];
