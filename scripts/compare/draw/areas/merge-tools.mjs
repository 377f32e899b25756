// Choosing and running merge tools, and the markers that they leave.
import { runDrawnCommand } from '../command-line.mjs';
import { concludeMerge, mergeTool, OWN_TOOLS } from '../conflicts.mjs';
import { changeFile } from '../edits.mjs';
import { commitAll } from '../history.mjs';
import { drawSetting } from '../settings.mjs';
import { disputedFile, editAsRival, forkAsRivals } from '../rivals.mjs';
import { verbosity } from '../rewriting.mjs';
import { fileOrPattern, revisionNumber } from '../values.mjs';

const MARKER_TEMPLATES = ['{rev} {branch}', '"{desc}"', '{author} {node} {node}', 'one\\ntwo', '', '{'];
const BEFORE_TOOL = [
  '{path} {toolpath}\\n',
  '{local.label} {base.node|short} {other.name} {other.path}\\n',
  '{rev}\\n',
];
const STYLES = [':mergediff', ':mergediff', ':merge3', ':dump', ':forcedump', ':union', ':merge-local'];
const BOOLEANS = ['true', 'true', 'false'];

/** Arguments for `sh`. None prints the name of a temporary folder. */
const SCRIPTS = [
  `-c 'cat "$@"' - $local $base $other`,
  `-c 'cat "$2" > "$1"' - $local $other`,
  `-c 'cat "$1" "$2" > "$3"' - $local $other $output`,
  `-c 'echo "$@"; exit 1' - $labellocal $labelother $labelbase`,
  `-c 'for f; do basename "$f"; done' - $local $base $other $output`,
  `-c 'env | grep ^HG_ | LC_ALL=C sort'`,
  `-c 'printf "one\\r\\ntwo\\r\\n" > "$1"' - $local`,
  `-c 'rm "$1"' - $local`,
  '-c true',
  '-c false',
];

const ofTool = (values) => (world) => (world.hasShell ? [world.pick(OWN_TOOLS), world.pick(values)] : undefined);

const SETTINGS = {
  'command-templates.mergemarker': MARKER_TEMPLATES,
  'command-templates.pre-merge-tool-output': BEFORE_TOOL,
  'merge.on-failure': ['continue', 'halt', 'prompt'],
  'merge.strict-capability-check': BOOLEANS,
  'merge-patterns.*': (world) => [world.pick(['**', 'a', '**.txt', 'd/*', 'b']), mergeTool(world)],
  'merge-tools.*.args': ofTool(SCRIPTS),
  'merge-tools.*.binary': ofTool(BOOLEANS),
  'merge-tools.*.check': ofTool(['changed', 'conflicts', 'prompt', 'changed, prompt', 'conflicts changed']),
  'merge-tools.*.checkchanged': ofTool(BOOLEANS),
  'merge-tools.*.checkconflicts': ofTool(BOOLEANS),
  'merge-tools.*.checkprompt': ofTool(BOOLEANS),
  'merge-tools.*.disabled': ofTool(BOOLEANS),
  'merge-tools.*.executable': ofTool(['/bin/true', 'true', 'false', 'missing', '/missing']),
  'merge-tools.*.fixeol': ofTool(BOOLEANS),
  'merge-tools.*.gui': ofTool(BOOLEANS),
  'merge-tools.*.mergemarkers': ofTool(['basic', 'detailed', 'detailed']),
  'merge-tools.*.mergemarkertemplate': ofTool(MARKER_TEMPLATES),
  'merge-tools.*.premerge': ofTool(['true', 'false', 'keep', 'keep-merge3', 'keep-mergediff', 'wrong']),
  'merge-tools.*.priority': ofTool(['1', '-1', '5']),
  'merge-tools.*.symlink': ofTool(BOOLEANS),
  'ui.forcemerge': mergeTool,
  'ui.merge': mergeTool,
  'ui.mergemarkers': ['basic', 'detailed', 'detailed', 'wrong'],
  'ui.mergemarkertemplate': MARKER_TEMPLATES,
  'ui.origbackuppath': ['.hg/origbackups', 'backups'],
  'ui.pre-merge-tool-output-template': BEFORE_TOOL,
};

function someSettings(world) {
  const draw = () => drawSetting(world, [{ settings: SETTINGS }], { name: world.pick(Object.keys(SETTINGS)) });
  return world.several(1, 6, draw).filter(Boolean);
}

async function defineTools(world) {
  for (const name of world.hasShell ? OWN_TOOLS : []) {
    await world.configure(`merge-tools.${name}.executable=sh`);
    await world.configure(`merge-tools.${name}.args=${world.pick(SCRIPTS)}`);
  }
}

async function mergeWithTools(world) {
  await world.hg(['update', '-C', '.']);
  const path = disputedFile(world);
  const commitEdits = async () => {
    for (let count = 1 + world.below(3); count > 0; count--) await changeFile(world, path);
    if (world.chance(0.4)) await editAsRival(world);
    await commitAll(world);
  };
  await commitEdits();
  await world.hg(['update', '-C', '.^']);
  await commitEdits();
  const rival = String(world.repository.changesets.length - 2);
  for (let count = 1 + world.below(4); count > 0; count--) {
    await world.hg(['update', '-C', '.']);
    world.pendingSettings.push(...someSettings(world));
    await runDrawnCommand(world, 'merge', {
      args: () => [rival],
      options: { tool: mergeTool, abort: false, preview: false, rev: false },
    });
  }
  await concludeMerge(world);
}

async function changeTags(world) {
  for (let count = 1 + world.below(3); count > 0; count--) {
    const way = world.chance(0.25) ? ['--remove'] : ['-r', revisionNumber(world)];
    await world.hg(['tag', '-f', ...way, world.pick(['one', 'two', 'three'])]);
  }
}

async function mergeTags(world) {
  await world.hg(['update', '-C', '.']);
  if (world.chance(0.6)) await changeTags(world);
  const [rival] = await forkAsRivals(world, changeTags, '.');
  await world.hg(['merge', '-t', ':tagmerge', ...verbosity(world), rival]);
  await concludeMerge(world);
}

/** Both sides rewrite the same lines, which each style of markers shows in its own way. */
async function markConflicts(world) {
  const path = disputedFile(world);
  const rewrite = async () => {
    await world.write(path, world.several(1, 7, () => `${world.pick('abcde')}\n`).join(''));
    await commitAll(world);
  };
  await rewrite();
  const [rival] = await forkAsRivals(world, rewrite, '.');
  await world.hg(['merge', rival]);
  for (const style of world.several(1, 3, () => world.pick(STYLES))) await world.hg(['resolve', '-a', '-t', style]);
  await concludeMerge(world);
}

export default {
  afterInit: defineTools,
  commands: {
    debugpickmergetool: {
      before: (world) => world.pendingSettings.push(...someSettings(world)),
      args: (world) => world.several(0, 1, () => fileOrPattern(world)),
      options: { tool: mergeTool },
    },
  },
  settings: SETTINGS,
  activities: [
    [4, mergeWithTools],
    [2, mergeTags],
    [2, markConflicts],
  ],
};
