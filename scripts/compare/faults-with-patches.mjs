// Recognises the patches that Mercurial 6.3 misreads. faults-of-hg.mjs says what it does with them.
const FILE_HEAD = String.raw`^(?:\+\+\+|---|diff --git a/\S+) [^\s/]+/`;
const NAMES_FILE_TWICE = new RegExp(
  String.raw`${FILE_HEAD}(\S+)\s[^]*^(?:@@|\*{15}|GIT|diff)[^]*${FILE_HEAD}\1\s`,
  'm',
);

function decodedBlocks(text) {
  const blocks = text.match(/(?<=base64\r?\n(?:.+\n)*\r?\n)[\w+/=\r\n]+/gi) ?? [];
  return blocks.map((block) => Buffer.from(block, 'base64').toString('latin1')).join('');
}

/** The patches that `import` reads, with what base 64 hides in them. Empty for other commands. */
function importedText({ step, line, theirs }) {
  if (!/^(import|patch)\b/.test(line)) return '';
  const named = [...theirs.state.files].filter(([path]) => step.args.some((word) => word.endsWith(`../${path}`)));
  const text = [step.stdin, ...named.map(([, { data }]) => data)].join('');
  return text + decodedBlocks(text);
}

export function refusesSoundPatch(seen) {
  const { theirs, ours } = seen;
  const input = importedText(seen);
  if (!input) return false;
  if (/^content-type: multipart/im.test(input)) return true;
  if (/^(@@.*|\*{15})\r$/m.test(input) && /FAILED|with fuzz|failed to apply|partially/.test(theirs.stderr)) return true;
  return /Is a directory|already in dirstate/.test(theirs.stderr) && !ours.exitCode;
}

export function changesContent(seen) {
  const { line, theirs, ours, aspects } = seen;
  const ourText = (path) => ours.state.files.get(path)?.data ?? '';
  if (line.startsWith('email') && / (-g|--gi?t?) /.test(line)) return !theirs.exitCode && !ours.exitCode;
  if (line.startsWith('email'))
    return decodedBlocks(ourText('mailbox')).includes('\r') && aspects.every((aspect) => aspect.endsWith('mailbox'));
  if (line.startsWith('transpl'))
    return [...theirs.state.files].some(([path, { data }]) => ourText(path) === `${data}\r`);
  const input = importedText(seen);
  return (
    /(\r|=0D)\n\\ No newline/.test(input) ||
    (/^content-type: [^\r\n]*\n/im.test(input) && input.includes('\r')) ||
    (input.includes('GIT binary patch') && /patch\.eol|^eol =/m.test(line + ourText('rc'))) ||
    ours.stderr.includes('the delta does not fit') ||
    (line.includes('--bypa') && NAMES_FILE_TWICE.test(input))
  );
}
