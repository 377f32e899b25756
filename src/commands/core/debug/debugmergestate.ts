import { byKey } from '../../../foundation/base/collections';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import { openFormatter } from '../../../languages/template/formatter';
import { recordsOf } from '../../../languages/template/values';
import type { Repository } from '../../../repository/repository';
import { type ConflictRecord, MergeState } from '../../../repository/workdir/merge-state';
import { defineCommand } from '../../framework/command';
import { templateOption } from '../../framework/common-options';

type Row = Record<string, ByteString>;

function sidesOf({ isActive, local, other, labels }: MergeState): Row[] {
  const sides = isActive ? Object.entries({ local: local!, other: other! }) : [];
  return sides.map(([name, node], index) => ({ ...(labels[index] && { label: labels[index] }), name, node }));
}

function notesOn({ notes }: MergeState, path: RepoPath): Row[] {
  return [...(notes.get(path) ?? [])].sort(byKey).map(([key, value]) => ({ key, value }));
}

function notesWithoutConflict(state: MergeState): Row[] {
  const paths = [...state.notes.keys()].filter((path) => !state.conflicts.has(path)).sort();
  return paths.flatMap((file) => notesOn(state, file).map((note) => ({ file, ...note })));
}

function fieldsOf(path: RepoPath, record: ConflictRecord): Row {
  const state = record.isResolved ? 'r' : 'u';
  if (record.pathConflict) {
    const [renamed = '', side = ''] = record.pathConflict;
    return { path, rename_side: side, renamed_path: renamed, state: `p${state}` };
  }
  return {
    ancestor_node: record.baseNode,
    ancestor_path: record.basePath,
    local_flags: record.flags,
    local_key: record.localKey,
    local_path: record.localPath,
    other_node: record.otherNode,
    other_path: record.otherPath,
    path,
    state,
  };
}

function describeFile(file: Row, notes: Row[]): ByteString[] {
  const versions = file.renamed_path
    ? [`rename side: ${file.rename_side}`, `renamed path: ${file.renamed_path}`]
    : [
        `local path: ${file.local_path} (hash ${file.local_key}, flags "${file.local_flags}")`,
        `ancestor path: ${file.ancestor_path} (node ${file.ancestor_node})`,
        `other path: ${file.other_path} (node ${file.other_node})`,
      ];
  const details = [...versions, ...notes.map(({ key, value }) => `extra: ${key} = ${value}`)];
  return [`file: ${file.path} (state "${file.state}")`, ...details.map((line) => `  ${line}`)];
}

function describe(state: MergeState, files: Row[]): ByteString {
  if (!state.isActive) return 'no merge state found\n';
  const lines = [
    ...sidesOf(state).map(({ name, label, node }) => `${name}${label ? ` (${label})` : ''}: ${node}`),
    ...files.flatMap((file) => describeFile(file, notesOn(state, file.path!))),
    ...notesWithoutConflict(state).map(({ file, key, value }) => `extra: ${file} (${key} = ${value})`),
  ];
  return `${lines.join('\n')}\n`;
}

function noteFormat(repo: Repository): void {
  const format = MergeState.storedFormat(repo);
  if (format === 'both') repo.ui.note('v1 and v2 states match: using v2\n');
  if (format === 'old') repo.ui.note('no version 2 merge state\n');
  if (format === 'stale') repo.ui.note('v1 and v2 states mismatch: using v1\n');
}

export default defineCommand({
  usage: '',
  summary: 'show what is recorded of an unfinished merge',
  help: 'Lists its two sides, the versions of each file that was merged, and the notes for the commit.',
  options: templateOption,
  async run({ ui, repo, options }) {
    noteFormat(repo);
    const state = MergeState.read(repo);
    const files = [...state.conflicts].sort(byKey).map(([path, record]) => fieldsOf(path, record));
    const withNotes = (file: Row) => {
      const fields = Object.entries({ ...file, extras: recordsOf(notesOn(state, file.path!)) });
      return Object.fromEntries(fields.sort(byKey));
    };
    const fields = {
      commits: recordsOf(sidesOf(state)),
      files: recordsOf(files.map(withNotes)),
      extras: recordsOf(notesWithoutConflict(state)),
    };
    const formatter = await openFormatter(ui, repo, 'debugmergestate', options.template);
    formatter.item({ fields }, () => describe(state, files));
    formatter.end();
  },
});
