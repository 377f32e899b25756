// Editors, hooks and answers to prompts. The browser's side knows these shell commands, and stands in for them.

/** Prints what a hook is told. */
export const SHOWING_HOOK = 'env | grep ^HG_ | LC_ALL=C sort';
/** Prints what a hook can read, with changes that are still pending. */
const READING_HOOK = 'hg log -r "tip + ." -T "{rev}:{node|short} {phase} {bookmarks}\\n"';

const HOOK_TYPES = [
  'precommit',
  'pretxncommit',
  'commit',
  'preupdate',
  'update',
  'pretag',
  'tag',
  'prechangegroup',
  'pretxnchangegroup',
  'changegroup',
  'incoming',
  'preoutgoing',
  'outgoing',
  'prepushkey',
  'pushkey',
  'prelistkeys',
  'listkeys',
  'pretxnopen',
  'pretxnclose',
  'txnclose',
  'txnabort',
  'pretxnclose-bookmark',
  'txnclose-bookmark',
  'pretxnclose-phase',
  'txnclose-phase',
];

/** Settings that add hooks to one run of the command `name`. */
export function hookSettings(world, name) {
  if (!world.hasShell) return world.several(1, 8, () => `hooks.${world.pick(HOOK_TYPES)}=${SHOWING_HOOK}`);
  const types = [...HOOK_TYPES, `pre-${name}`, `post-${name}`, `fail-${name}`];
  return world.several(
    1,
    8,
    () =>
      `hooks.${world.pick(types)}=${world.weighted([
        [16, SHOWING_HOOK],
        [3, 'false'],
        [1, READING_HOOK],
      ])}`,
  );
}

/** An editor that replaces the text. hg puts the file's name after it. */
export const editorWriting = (text) => `printf '${text.replace(/[\\%]/g, '$&$&').replaceAll('\n', '\\n')}' >`;

export function editor(world) {
  return world.weighted([
    [4, 'cat'],
    [4, editorWriting('edited\n\nHG: a comment\nmore\n')],
    [2, `${editorWriting('added\n')}>`],
    [1, editorWriting('')],
    [world.hasShell ? 1 : 0, 'false'],
  ]);
}

/** Lines for standard input. They may run out before the questions do. */
export function answers(world) {
  const letters = world.weighted([
    [5, 'yyyyyn'],
    [3, 'yynnsfdaq?x'],
    [3, 'cdulomkry'],
  ]);
  return world.several(0, 12, () => `${world.pick(letters)}\n`).join('');
}
