/** Applied mq patches show as tags. The queue's `status` file has a line of `node:name` for each. */
import { splitLines, splitOnce, trim } from '../base/strings';
import { type ByteString, NULL_REV, type Rev } from '../base/types';
import { isExtensionEnabled } from '../config/config';
import { tagSources } from '../repo/tags';

tagSources.push((repo) => {
  if (!isExtensionEnabled(repo.ui.config, 'mq')) return [];
  const queue = trim(repo.hg.readString('patches.queue'));
  const applied = splitLines(repo.hg.readString(`patches${queue && `-${queue}`}/status`)).flatMap(
    (line): [ByteString, Rev][] => {
      const [node, name] = splitOnce(line, ':');
      const rev = repo.findRev(node);
      return name === undefined || rev === undefined ? [] : [[name, rev]];
    },
  );
  const [first, last] = [applied[0]?.[1], applied.at(-1)?.[1]];
  if (first === undefined || last === undefined) return [];
  return [...applied, ['qtip', last], ['qbase', first], ['qparent', repo.parents(first)[0] ?? NULL_REV]];
});
