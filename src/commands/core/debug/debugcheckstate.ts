import { HgError } from '../../../foundation/base/errors';
import { type ByteString, WORKING_REV } from '../../../foundation/base/types';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { legacyFields } from '../../../repository/dirstate/dirstate-v1';
import type { Repository } from '../../../repository/repository';
import { defineCommand } from '../../framework/command';

function* disagreements(repo: Repository): Generator<ByteString> {
  const { p1, p2 } = repo.context(WORKING_REV);
  const states = new Map(Array.from(dirstateOf(repo).entries, ([path, entry]) => [path, legacyFields(entry)[0]]));
  for (const [path, state] of states) {
    if (p1.has(path)) {
      if (state === 'a') yield `${path} in state a, but also in manifest1`;
    } else if (state === 'n' || state === 'r') yield `${path} in state ${state}, but not in manifest1`;
    else if (state === 'm' && !p2.has(path)) yield `${path} in state m, but not in either manifest`;
  }
  for (const path of p1.paths()) if (states.get(path) === 'a') yield `${path} in manifest1, but listed as state a`;
}

export default defineCommand({
  usage: '',
  summary: "compare the dirstate's states with the files of its parents",
  help: 'Says nothing if they fit. A file that only the second parent of a merge has is reported too.',
  argumentCount: [0, 0],
  options: {},
  run({ ui, repo }) {
    const problems = [...disagreements(repo)];
    for (const problem of problems) ui.warn(`${problem}\n`);
    if (problems.length) throw new HgError('ABORT', ".hg/dirstate inconsistent with current parent's manifest");
  },
});
