import { defineCommand } from '../../framework/command';
import { afterArrival } from '../../framework/shared/after-arrival';
import { PULL_OPTIONS, pullFrom } from '../../framework/shared/pull-from';

export default defineCommand({
  usage: '[-u] [-f] [-r REV]... [SOURCE]...',
  summary: 'fetch changesets from another repository',
  help: `Adds what the source has and this repository lacks, with its bookmarks and phases. The source is the path "default"
    unless given; see 'hg help urls'. Exits with 1 if an update has conflicts.`,
  options: PULL_OPTIONS,
  run: ({ repo, args, options }) => pullFrom(repo, args, options, afterArrival),
});
