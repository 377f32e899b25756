import { toByteString } from '../../../foundation/base/bytes';
import type { ByteString } from '../../../foundation/base/types';
import { matchFiles, querySingle } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { present, withNested } from '../../../repository/add-ons';
import { decodeForWorkingFolder } from '../../../repository/workdir/filters';
import { warnOfBadFiles } from '../../../repository/workdir/path-display';
import { defineCommand, flag, text } from '../../framework/command';
import { patternChoice, patternOptions, templateOption } from '../../framework/common-options';
import { outputFileName, writeOutputFile } from '../../framework/display/file-names';

export default defineCommand({
  usage: '[OPTION]... FILE...',
  summary: 'print files as they were in a changeset',
  help: `Uses the working directory's parent unless a revision is given. Exits with 1 if no file matches.

    In the name of an output file, %s is the file's name, %d its folder and %p its path, beside what export offers.`,
  repository: 'inferred',
  argumentCount: [1, Infinity],
  options: {
    output: text('o', 'FORMAT', 'write to files with this name'),
    rev: text('r', 'REV', 'the changeset to read from'),
    decode: flag('', 'apply the [decode] filters'),
    ...patternOptions,
    ...templateOption,
  },
  async run({ ui, repo, args, options }) {
    const chosen = querySingle(repo, options.rev);
    const matcher = matchFiles(chosen, patternChoice(args, options));
    const pattern = options.output === '-' ? undefined : options.output;
    const shared = pattern ? undefined : await openFormatter(ui, repo, 'cat', options.template);
    const files = [...withNested(chosen, matcher, true)].flatMap((place) =>
      place.context.paths(place.matcher, warnOfBadFiles(place.context.repo)).map((name) => ({ ...place, name })),
    );
    for (const { folder, context, name } of files) {
      const { path, data: stored } = present(context, name, context.file(name).data());
      const data = options.decode ? decodeForWorkingFolder(context.repo, path, stored) : stored;
      const parts: ByteString[] = [];
      const formatter = shared ?? (await openFormatter(ui, repo, 'cat', options.template, (part) => parts.push(part)));
      if (!formatter.isPlain) formatter.item({ context, fields: { path, data: () => toByteString(data) } }, () => '');
      else if (shared) ui.writeBytes(data);
      if (!pattern) continue;
      formatter.end();
      writeOutputFile(
        chosen,
        await outputFileName(context, pattern, { path: folder + path }),
        formatter.isPlain ? data : parts.join(''),
      );
    }
    shared?.end();
    return files.length ? 0 : 1;
  },
});
