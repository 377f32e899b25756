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

const countOf = (pattern, text) => text.match(pattern)?.length ?? 0;
const misfitsOf = ({ stderr }) => stderr.match(/FAILED at|with fuzz/g) ?? [];
const findsNoPatch = ({ stderr }) => stderr.includes('no diffs found');
const textOf = ({ state }, path) => state.files.get(path)?.data ?? '';

/** In a mailbox, hg passes over such a mail without a word. */
function missesAttachment(input, { theirs, ours }) {
  if (!/^content-type: multipart/im.test(input)) return false;
  return (findsNoPatch(theirs) && !findsNoPatch(ours)) || countOf(/^From /gm, input) > 1;
}

export function refusesSoundPatch(seen) {
  const { theirs, ours } = seen;
  const input = importedText(seen);
  if (!input) return false;
  if (missesAttachment(input, seen)) return true;
  if (/^(@@.*|\*{15})\r$/m.test(input) && misfitsOf(theirs).length > misfitsOf(ours).length) return true;
  const removesFiles = /^(deleted file|rename from|\+\+\+ \/dev\/null|--- \/dev\/null)/m.test(input);
  return removesFiles && /Is a directory|already in dirstate/.test(theirs.stderr) && !ours.exitCode;
}

/** Whether both sides end alike, with working files that differ in carriage returns at most. */
function differInReturnsOnly({ theirs, ours }) {
  const paths = [...theirs.state.files.keys(), ...ours.state.files.keys()].filter((path) => !path.includes('.hg/'));
  const bare = (side, path) => textOf(side, path).replaceAll('\r', '');
  return theirs.exitCode === ours.exitCode && paths.every((path) => bare(theirs, path) === bare(ours, path));
}

function changesImported(seen) {
  const { line, theirs, ours } = seen;
  const input = importedText(seen);
  const [, headerEnd] = /^content-type: [^\r\n]*(\r?)\n/im.exec(input) ?? [];
  const mailsReturns = headerEnd !== undefined && new RegExp(`^[-+ !].*(\\r|=0D)${headerEnd}\\n`, 'm').test(input);
  const dropsReturns = mailsReturns || /(\r|=0D)\n\\ No newline/.test(input);
  const convertsBinary = input.includes('GIT binary patch') && /patch\.eol|^eol =/m.test(line + textOf(ours, 'rc'));
  const patches = input.split(/^(?:# HG changeset patch|From )/m);
  return (
    (dropsReturns && String(misfitsOf(theirs)) !== String(misfitsOf(ours))) ||
    ((dropsReturns || convertsBinary) && differInReturnsOnly(seen)) ||
    ours.stderr.includes('the delta does not fit') ||
    (line.includes('--bypa') && patches.some((patch) => NAMES_FILE_TWICE.test(patch)))
  );
}

const mailsOf = (side) => side.stdout + textOf(side, 'mailbox');
const withDecoded = (text) => text + decodedBlocks(text);
/** The header fields that do not depend on the patch's text. */
const envelopeOf = (side) => String(mailsOf(side).match(/^(Subject|From|To|B?Cc|Date|X-Mercurial-[\w-]+): .*/gim));

function changesMailed({ line, theirs, ours, aspects }) {
  if (theirs.exitCode) return false;
  const [, refused] = /^abort: (\S+) needs (?:one address|addresses)/m.exec(ours.stderr) ?? [];
  if (refused) return !new RegExp(`^${refused}: \\S`, 'm').test(textOf(theirs, 'mailbox'));
  const inMailsOnly = aspects.every((aspect) => /^stdout$|mailbox$|last-email/.test(aspect));
  if (!inMailsOnly || envelopeOf(theirs) !== envelopeOf(ours)) return false;
  const [theirText, ourText] = [theirs, ours].map((side) => withDecoded(mailsOf(side)));
  const oursHasMore = (pattern) => countOf(pattern, ourText) > countOf(pattern, theirText);
  return (/ (-g|--gi?t?) /.test(line) && oursHasMore(/^diff --git/gm)) || oursHasMore(/\r/g);
}

export function changesContent(seen) {
  const { line, theirs, ours } = seen;
  if (line.startsWith('email')) return changesMailed(seen);
  if (line.startsWith('transpl'))
    return [...theirs.state.files].some(([path, { data }]) => textOf(ours, path) === `${data}\r`);
  return changesImported(seen);
}

/** Of several bookmarks on a refreshed patch, hg takes only the active one and the last along. */
export function leavesBookmarks({ line, theirs, ours, aspects }) {
  if (!line.startsWith('qref') && !line.startsWith('qfold')) return false;
  if (!aspects.every((aspect) => aspect.endsWith('/bookmarks'))) return false;
  const path = aspects[0].replace(/^file /, '');
  const [theirMarks, ourMarks] = [theirs, ours].map((side) => textOf(side, path).split('\n'));
  const nodeOf = (mark) => mark.slice(0, 40);
  const kept = ourMarks.filter((mark) => theirMarks.includes(mark)).map(nodeOf);
  return ourMarks.every((mark) => kept.includes(nodeOf(mark)));
}
