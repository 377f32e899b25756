// Committing, amending, and choosing changes.
import { editorWriting } from '../callbacks.mjs';
import { runDrawnCommand } from '../command-line.mjs';
import { changeFile } from '../edits.mjs';
import { commitAll, copyOrRename } from '../history.mjs';
import { asArgument, newName, outsideFile } from '../values.mjs';
import { FOLDER_ACTIVITIES, makeChanges, namesOf, touchedFile } from '../working-folder.mjs';

const MESSAGE_FILES = ['From a file\n', 'Windows\r\n\r\nlines  \r\n', 'HG: kept\n\n', '', '\n \nlate\n', 'caf\xe9\n'];

async function prepareCommit(world) {
  if (world.chance(0.8)) await makeChanges(world);
  if (world.chance(0.1)) await world.edit('write', outsideFile(world, 'message'), { data: world.pick(MESSAGE_FILES) });
}

const committing = {
  before: prepareCommit,
  args: (world) => (world.chance(0.5) ? [] : namesOf(0)(world)),
  options: { logfile: (world) => world.pick([outsideFile(world, 'message'), '-', '.hg/last-message.txt']) },
  likely: { message: 0.7, addremove: 0.2, amend: 0.15 },
};

/** Changes that lie far enough apart to be asked about one by one. */
async function chooseAmongHunks(world) {
  const path = newName(world);
  await world.write(path, world.several(20, 30, (index) => `${index % 7 ? '  ' : 'f'}row ${index}\n`).join(''));
  await commitAll(world);
  for (let count = 2 + world.below(4); count > 0; count--) await changeFile(world, path);
  const name = world.pick(['commit', 'record', 'revert']);
  await runDrawnCommand(world, name, { before: undefined, likely: { interactive: 1, message: 1 } });
}

const HUNK_EDITS = ['s/^+[el]/+E/', '/^+[el]/d', 's/^-l/ l/', 's/^ line/ other/', 'd'];

/** Answers the question about a change with the editor. */
async function editHunk(world) {
  const path = newName(world);
  await world.write(path, world.several(6, 12, (index) => `line ${index}\n`).join(''));
  await commitAll(world);
  await changeFile(world, path);
  const HGEDITOR = world.hasShell ? `sed -i '${world.pick(HUNK_EDITS)}'` : 'cat';
  const command = world.pick([['commit', '-m', 'edited'], ['revert']]);
  world.pendingSettings.push('ui.interactive=true');
  await world.hg([...command, '-i', asArgument(world, path)], { env: { HGEDITOR }, stdin: 'e\ny\ny\n' });
}

async function commitWithTemplate(world) {
  await makeChanges(world);
  world.pendingSettings.push(`committemplate.changeset=${world.pick(TEMPLATES)}`);
  await world.hg(['commit', '-e', '-m', 'drafted'], { env: { HGEDITOR: 'cat' } });
}

/** Amends with a changed record of copies. */
async function amendCopies(world) {
  await copyOrRename(world);
  await commitAll(world);
  const target = asArgument(world, touchedFile(world));
  await world.weighted([
    [3, copyOrRename],
    [2, makeChanges],
    [1, () => world.hg(['revert', '-r', '.^', '--all'])],
    [1, () => world.hg(['copy', '--forget', target])],
  ])(world);
  await runDrawnCommand(world, 'commit', { before: undefined, likely: { amend: 1, message: 0.8 } });
}

function commitWithEditor(world) {
  const text = world.pick([
    'kept\nHG: ------------------------ >8 ------------------------\ndropped\n',
    'HG: only a comment\n',
    '\n\n  late start\r\nHG:tight\n HG: indented\n',
    'no end',
  ]);
  const surroundings = () => ({ env: { HGEDITOR: world.chance(0.6) ? 'cat' : editorWriting(text) } });
  return runDrawnCommand(world, 'commit', { likely: { edit: 1, message: 0.6, amend: 0.3 }, surroundings });
}

const TEMPLATES = [
  '{desc}\\nHG: {extramsg}\\nHG: {author} on {branch}\\n{files % "HG: {file}\\n"}',
  'fixed text\\n',
  '{desc}\\n{file_adds} {file_mods} {file_dels} {file_copies}\\n',
  '{desc}\\n{splitlines(diff()) % "HG: {line}\\n"}',
  '{rev}:{node|short} {p1rev} {p2rev} {phase} {activebookmark} {date} {extras}\\n',
];
const CONTEXTS = ['0', '1', '5', 'wrong'];
const FORMS = ['changeset', 'changeset.commit', 'changeset.commit.normal.merge', 'changeset.commit.amend'];

export default {
  weight: 3,
  extensions: ['record'],
  commands: { commit: { ...committing, weight: 6 }, record: committing },
  settings: {
    'committemplate.*': (world) => [world.pick(FORMS), world.pick(TEMPLATES)],
    'commands.commit.post-status': true,
    'commands.commit.report-head-changes': true,
    'commands.commit.interactive.ignorews': true,
    'commands.commit.interactive.ignorewsamount': true,
    'commands.commit.interactive.ignorewseol': true,
    'commands.commit.interactive.ignoreblanklines': true,
    'commands.commit.interactive.unified': CONTEXTS,
    'commands.revert.interactive.unified': CONTEXTS,
    'commands.revert.interactive.showfunc': true,
    'commands.revert.interactive.ignorews': true,
    'experimental.revert.interactive.select-to-keep': true,
    'ui.allowemptycommit': true,
    'rewrite.update-timestamp': true,
    'rewrite.backup-bundle': true,
  },
  activities: [
    ...FOLDER_ACTIVITIES,
    [10, chooseAmongHunks],
    [6, editHunk],
    [4, commitWithTemplate],
    [8, amendCopies],
    [8, commitWithEditor],
    [3, (world) => world.hg(['branch', '-f', world.pick(['default', 'stable'])])],
  ],
};
