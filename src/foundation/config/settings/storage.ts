/** The settings for how repositories are stored, guarded and exchanged. */
import { boolean, integer, seconds, string, strings } from './definition';

export const STORAGE_SETTINGS = {
  'auth.cookiefile': string(
    undefined,
    'Under Node, a cookies.txt whose cookies go to the servers that they name. A browser sends its own.',
  ),
  'auth.*.prefix': string(
    undefined,
    'The start of the addresses that this group is for, or *. The longest match wins.',
  ),
  'auth.*.schemes': string('https', 'The schemes that it is for, if the prefix has none.'),
  'auth.*.username': string(undefined, 'The name to log in with.'),
  'auth.*.password': string(undefined, 'The password. Without one, it is asked for.'),

  'bundle.mainreporoot': string(undefined, 'The repository that a bundle builds on. Commands set it themselves.'),
  'censor.policy': string('abort', 'With ignore, a censored file reads as empty.'),
  'commands.push.require-revs': boolean(false, 'Refuse a push that names no revision.'),

  'experimental.auto-publish': string(
    'publish',
    'publish, warn, confirm or abort, when a push would make changesets public.',
  ),
  'experimental.bundle-phases': boolean(false, 'Put phases into bundles.'),
  'experimental.bundlecomplevel': integer(undefined, 'The compression level of bundles.'),
  'experimental.bundlecomplevel.*': integer(undefined, 'The same, for one kind of compression.'),
  'experimental.evolution.bundle-obsmarker': boolean(false, 'Put obsolescence markers into bundles.'),
  'experimental.treemanifest': boolean(false, 'New repositories have a manifest for each folder.'),

  'format.bookmarks-in-store': boolean(
    false,
    'New repositories keep bookmarks in the store, where all shares see them.',
  ),
  'format.dotencode': boolean(true, "New stores encode a name's leading dot or space."),
  'format.exp-archived-phase': boolean(false, 'New repositories allow the archived phase.'),
  'format.generaldelta': boolean(false, 'As usegeneraldelta; either one turns the format on.'),
  'format.revlog-compression': strings(['zstd', 'zlib'], 'The compression of new stores. The first known one counts.'),
  'format.sparse-revlog': boolean(true, 'New stores allow delta chains that lie far apart in a file.'),
  'format.use-dirstate-tracked-hint': boolean(
    false,
    'New repositories have a file that changes whenever the set of tracked files does.',
  ),
  'format.use-dirstate-v2': boolean(false, 'New repositories use version 2 of the dirstate.'),
  'format.use-internal-phase': boolean(false, 'New repositories allow the internal phase.'),
  'format.use-persistent-nodemap': boolean(false, 'New stores keep an index from hashes to revision numbers.'),
  'format.use-share-safe': boolean(true, 'Shares of new repositories read their requirements and settings.'),
  'format.usefncache': boolean(true, 'New stores list their files, and shorten long names.'),
  'format.usegeneraldelta': boolean(true, 'New stores allow a delta against any earlier revision.'),
  'format.usestore': boolean(true, 'New repositories keep history in .hg/store.'),

  'hooks.*': string(
    undefined,
    'Under Node, a shell command for an event such as pretxncommit or commit.mine. A page passes hooks.',
  ),
  'hooks.*:run-with-plain': string('yes', 'Whether the hook gets HGPLAIN. auto passes on what the command has.'),
  'hooks.priority.*': integer(0, 'Hooks with a higher number run first.'),

  'experimental.changegroup3': boolean(false, 'Allow bundles with cg.version=03 where nothing needs them.'),

  'http.timeout': seconds(120, 'How long a server may stay silent.'),

  'paths.*': string(
    undefined,
    'A name for another repository. pull and push use "default", and push prefers "default-push".',
  ),
  'paths.*:bookmarks.mode': string(
    undefined,
    "mirror replaces the bookmarks with the source's on a pull, and ignore leaves them.",
  ),
  'paths.*:multi-urls': string(undefined, 'With yes, the path is a list of places.'),
  'paths.*:pushrev': string(undefined, 'The revset to push if none is given.'),
  'paths.*:pushurl': string(undefined, 'Another address for pushing.'),

  'phases.publish': boolean(true, 'Changesets become public when they are pushed here or pulled from here.'),
  'pull.confirm': boolean(false, 'As pull --confirm.'),
  'push.pushvars.server': boolean(false, 'Give hooks the variables of push --pushvars.'),
  'server.bookmarks-pushkey-compat': boolean(true, 'Run the pushkey hooks when a push moves a bookmark here.'),
  'server.uncompressed': boolean(true, 'Allow bundles of the type stream=v2.'),
  'server.uncompressedallowsecret': boolean(false, 'Allow them also if there are secret changesets.'),
  'server.validate': boolean(false, 'Check that arriving changesets bring all the file versions that they name.'),

  'share.pool': string(undefined, 'With the share extension, a folder of stores that clones share.'),
  'share.poolnaming': string(
    'identity',
    'Whether clones share a store by their first changeset (identity) or by their source (remote).',
  ),
  'share.safe-mismatch.source-safe': string(
    'abort',
    'abort, allow, upgrade-abort or upgrade-allow, in a share whose source has become share-safe.',
  ),
  'share.safe-mismatch.source-safe.warn': boolean(true, 'Warn if such a share cannot be upgraded.'),
  'share.safe-mismatch.source-safe:verbose-upgrade': boolean(true, 'Say so when such a share is upgraded.'),
  'share.safe-mismatch.source-not-safe': string(
    'abort',
    'abort, allow, downgrade-abort or downgrade-allow, in a share whose source is no longer share-safe.',
  ),
  'share.safe-mismatch.source-not-safe:verbose-upgrade': boolean(true, 'Say so when such a share is downgraded.'),

  'subpaths.*': string(undefined, "What replaces this regular expression in a subrepository's source."),
  'subrepos.allowed': boolean(true, 'Allow subrepositories at all.'),
  'subrepos.*:allowed': boolean(true, 'Allow those of one kind: hg, git or svn. The last two are never checked out.'),
  'subrepos.allowed-hosts': strings(
    [],
    "Other hosts that subrepositories may come from. A repository's own hgrc cannot set it.",
  ),

  'trusted.groups': strings([], 'Under Node, the groups whose hgrc files are read, or *.'),
  'trusted.users': strings([], 'Under Node, the other users whose hgrc files are read, or *.'),

  'ui.clonebundlefallback': boolean(false, "Clone in the usual way if a server's prepared bundle fails."),
  'ui.clonebundleprefers': strings([], 'Which prepared bundle to take first, such as COMPRESSION=zstd.'),
  'ui.clonebundles': boolean(true, 'Start a clone from a bundle that the server has prepared.'),

  'worker.enabled': boolean(true, 'In a browser, let a second worker check hashes during long commands.'),
  'worker.numcpus': integer(undefined, 'With 1, no second worker starts.'),
};
