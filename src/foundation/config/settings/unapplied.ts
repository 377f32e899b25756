/** The settings that Mercurial documents and that have no effect here, with the reason for each. */

export interface Unapplied {
  section: string;
  /** Separated by spaces. */
  keys: string;
  reason: string;
}

const NO_PAGER = 'No pager is started. Pipe the output into one.';
const NO_MAIL = 'No mail is sent. It is written to a mailbox file.';
const NO_SERVER = 'hgwasm does not listen for connections.';
const NOT_OUR_CONNECTION = 'The browser or Node makes the connections, by its own settings.';
const OWN_DELTAS = 'hgwasm chooses deltas and compression levels by itself. They change no hash.';
const UPGRADE = 'automatic-upgrade-of-mismatching-repositories';

const upgradeKeys = (format: string) => `${format}.${UPGRADE} ${format}.${UPGRADE}:quiet`;

export const UNAPPLIED: readonly Unapplied[] = [
  { section: 'auth', keys: '*.cert *.key', reason: NOT_OUR_CONNECTION },
  {
    section: 'cmdserver',
    keys: 'message-encodings shutdown-on-interrupt',
    reason: 'There is no command server. Programs use the library.',
  },
  { section: 'color', keys: 'pagermode', reason: NO_PAGER },
  {
    section: 'commands',
    keys: 'grep.all-files',
    reason: 'grep searches all files of the working directory anyway, as it does in hg.',
  },
  { section: 'email', keys: 'method', reason: NO_MAIL },
  {
    section: 'format',
    keys: ['use-dirstate-tracked-hint', 'use-dirstate-v2', 'use-share-safe'].map(upgradeKeys).join(' '),
    reason: "Opening a repository never changes its format. Use 'hg debugupgraderepo'.",
  },
  { section: 'graph', keys: '*.color *.width', reason: 'The viewer draws its graph in the colours of its theme.' },
  { section: 'hostfingerprints', keys: '*', reason: NOT_OUR_CONNECTION },
  {
    section: 'hostsecurity',
    keys: 'ciphers minimumprotocol *:ciphers *:fingerprints *:minimumprotocol *:verifycertsfile',
    reason: NOT_OUR_CONNECTION,
  },
  { section: 'http_proxy', keys: 'always host no passwd user', reason: NOT_OUR_CONNECTION },
  { section: 'hooks', keys: 'pretransmit-inline-clone-bundle', reason: NO_SERVER },
  { section: 'pager', keys: 'ignore pager', reason: NO_PAGER },
  { section: 'paths', keys: '*:pulled-delta-reuse-policy', reason: OWN_DELTAS },
  {
    section: 'profiling',
    keys: 'enabled format freq limit nested output output-dir output-dir:create showmax showmin showtime sort statformat time-track type',
    reason: "They are for Python's profilers. Use those of the browser or of Node.",
  },
  {
    section: 'rebase',
    keys: 'evolution.allowdivergence',
    reason: 'Its name is experimental.evolution.allowdivergence, also in hg.',
  },
  {
    section: 'rhg',
    keys: 'fallback-executable fallback-immediately ignored-extensions on-unsupported',
    reason: 'They are for rhg, another program.',
  },
  {
    section: 'server',
    keys: `bundle1 bundle1.pull bundle1.push bundle1gd bundle1gd.pull bundle1gd.push bundle2.stream compressionengines
      concurrent-push-mode disablefullbundle maxhttpheaderlen preferuncompressed pullbundle streamunbundle
      view zliblevel zstdlevel`,
    reason: NO_SERVER,
  },
  { section: 'share', keys: 'safe-mismatch.source-not-safe.warn', reason: 'hg 6.3 has no such warning either.' },
  { section: 'smtp', keys: 'host local_hostname password port tls username', reason: NO_MAIL },
  {
    section: 'storage',
    keys: `revlog.delta-parent-search.candidate-group-chunk-size revlog.optimize-delta-parent-choice
      revlog.reuse-external-delta revlog.reuse-external-delta-parent revlog.zlib.level revlog.zstd.level`,
    reason: OWN_DELTAS,
  },
  {
    section: 'storage',
    keys: `all-slow-path dirstate-v2.slow-path revlog.mmap.index revlog.mmap.index:size-threshold
      revlog.persistent-nodemap.mmap revlog.persistent-nodemap.slow-path`,
    reason: 'These formats have one implementation here, which maps no file into memory.',
  },
  {
    section: 'storage',
    keys: 'revlog.issue6528.fix-incoming',
    reason: 'Arriving revisions keep the order of their parents.',
  },
  {
    section: 'ui',
    keys: 'interface interface.chunkselector',
    reason: 'Questions are always asked as text. There is no curses interface.',
  },
  { section: 'ui', keys: 'paginate', reason: NO_PAGER },
  { section: 'ui', keys: 'remotecmd ssh ssherrorhint', reason: 'There is no SSH client.' },
  { section: 'ui', keys: 'slash', reason: 'Paths in a repository are always shown with forward slashes.' },
  {
    section: 'usage',
    keys: 'repository-role resources resources.bandwidth resources.cpu resources.disk resources.memory',
    reason: "They tune the caches and threads of hg. hgwasm's own have fixed limits.",
  },
  { section: 'web', keys: 'cacerts', reason: NOT_OUR_CONNECTION },
  {
    section: 'web',
    keys: `accesslog address allow-pull allow-push allow_read baseurl cache certificate collapse csp deny_push deny_read
      descend errorlog guessmime hidden ipv6 labels port prefix push_ssl refreshinterval server-header`,
    reason: NO_SERVER,
  },
  {
    section: 'web',
    keys: `allow-archive allowbz2 allowgz allowzip archivesubrepos comparisoncontext encoding logoimg logourl maxchanges
      maxfiles maxshortchanges static staticurl stripes style templates`,
    reason: "They shape hgweb's pages. The viewer takes attributes and CSS properties.",
  },
  {
    section: 'worker',
    keys: 'backgroundclose backgroundclosemaxqueue backgroundcloseminfilecount backgroundclosethreadcount',
    reason: 'No thread closes files in the background.',
  },
  { section: 'worker', keys: 'parallel-stream-bundle-processing', reason: 'A stream is written by one thread.' },
];

/** What `hg config` reports as `{defaultvalue}` for some of them. */
export const USUAL_IN_HG: Readonly<Record<string, unknown>> = {
  'commands.grep.all-files': false,
  'commands.show.aliasprefix': [],
  'http_proxy.always': false,
  'http_proxy.no': [],
  'profiling.freq': 1000,
  'profiling.limit': 30,
  'profiling.showmax': 0.999,
  'profiling.type': 'stat',
  'ui.paginate': true,
  'ui.remotecmd': 'hg',
  'ui.slash': false,
  'ui.ssh': 'ssh',
};
