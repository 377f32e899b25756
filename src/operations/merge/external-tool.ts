/** Merge tools outside the engine: programs under Node, and the page's callbacks in a browser. */
import { type Bytes, NO_BYTES } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { basename } from '../../foundation/base/paths';
import type { ByteString } from '../../foundation/base/types';
import { shellArgument } from '../../foundation/ui/shell';
import { TemporaryFiles } from '../../foundation/ui/temporary-files';
import { nativePath } from '../../foundation/vfs/disk';
import { saveDirstate } from '../../repository/transactions/locks';
import { pendingEnvironment } from '../../repository/transactions/transaction';
import { WorkingFiles } from '../../repository/workdir/working-files';
import { type FileConflict, inWorkingForm, toolLabels } from './file-conflict';
import type { Sides } from './three-way';
import type { Tool } from './tool-choice';

/** Says what is about to run, as far as the settings ask for it. */
async function announceProgram(
  conflict: FileConflict,
  tool: Tool,
  args: ByteString,
  labels: Sides<ByteString>,
): Promise<void> {
  const { repo, path, show } = conflict;
  const { ui } = repo;
  if (ui.config.value('merge-tools.*.gui', tool.name))
    ui.status(`running merge tool ${tool.name} for file ${show(path)}\n`);
  const template = ui.config.value('command-templates.pre-merge-tool-output');
  if (!template) return;
  const { describeToolRun } = await import('./tool-template');
  ui.status(await describeToolRun(conflict, template, tool.command!, args, labels));
}

async function runProgram(conflict: FileConflict, { name, command }: Tool, backup: ByteString): Promise<boolean> {
  const { repo, path, local, other, base } = conflict;
  const { host, config } = repo.ui;
  if (!host.runShell)
    throw new HgError(
      'UNSUPPORTED',
      `the merge tool '${name}' is a program, which a browser cannot run`,
      'use an internal tool such as :merge, or pass mergeTools to run()',
    );
  const template = config.value('merge-tools.*.args', name);
  const labels = await toolLabels(conflict, name);
  const output = nativePath(host.vfs, repo.root.join(path));
  const temporary = new TemporaryFiles(host);
  try {
    const folder = temporary.folder('hgmerge');
    const save = (role: string, of: ByteString, data: Bytes) => {
      // `name.txt` becomes `name~base.txt`, so that a tool still knows the file's type.
      const file = basename(of).replace(/(?<=[^.].*)(\.[^.]*)?$/, `~${role}$1`);
      folder.write(file, data);
      return nativePath(host.vfs, folder.join(file));
    };
    const values: Record<string, ByteString> = {
      local: template.includes('$output') ? save('local', path, host.vfs.read(backup)) : output,
      base: save('base', base.path, inWorkingForm(repo, base)),
      other: save('other', other.path, inWorkingForm(repo, other)),
      output,
      labellocal: labels.local,
      labelother: labels.other,
      labelbase: labels.base,
    };
    const args = template.replace(/\$(local|base|other|output|label(?:local|other|base))/g, (_, key: string) =>
      shellArgument(host, values[key]!),
    );
    const env: Record<string, ByteString> = {
      HG_FILE: path,
      HG_MY_LABEL: labels.local,
      HG_OTHER_LABEL: labels.other,
      HG_BASE_LABEL: labels.base,
    };
    for (const [role, side] of Object.entries({ MY: local, OTHER: other, BASE: base })) {
      env[`HG_${role}_NODE`] = side.context.shortName;
      env[`HG_${role}_ISLINK`] = side.flags === 'l' ? '1' : '0';
    }
    await announceProgram(conflict, { name, command }, args, labels);
    saveDirstate(repo);
    Object.assign(env, pendingEnvironment(repo));
    repo.ui.output.flush();
    return host.runShell({ command: `${command} ${args}`, cwd: repo.root.path, env }).exitCode === 0;
  } finally {
    temporary.removeAll();
  }
}

async function runCallback({ repo, path, local, other, base }: FileConflict, { name }: Tool): Promise<boolean> {
  repo.ui.output.flush();
  const merged = await repo.ui.host.mergeTools!.run(name, path, {
    local: local.data!,
    other: other.data!,
    base: base.data ?? NO_BYTES,
  });
  if (merged) new WorkingFiles(repo).write(path, merged, local.flags);
  return !!merged;
}

/** Returns whether the tool reports success. */
export function runExternalTool(conflict: FileConflict, tool: Tool, backup: ByteString): Promise<boolean> {
  return tool.command === undefined ? runCallback(conflict, tool) : runProgram(conflict, tool, backup);
}
