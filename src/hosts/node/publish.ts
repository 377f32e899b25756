import { type Bytes, equalBytes, fromText } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { basename } from '../../foundation/base/paths';
import type { ByteString } from '../../foundation/base/types';
import { defineCommand, text } from '../../commands/framework/command';
import { localPathOf } from '../../foundation/config/paths';
import { checkPath } from '../../foundation/match/repo-path';
import { configFiles, readLayout } from '../../repository/layout';
import { lostHistory } from '../../repository/integrity/lost-history';
import { siteData } from '../service/publish/site-data';
import { sitePage } from '../service/publish/site-page';
import type { Host } from '../../foundation/ui/host';
import { resolveGiven } from '../../foundation/vfs/disk';
import { Folder } from '../../foundation/vfs/folder';
import { SITE_INDEX } from '../../foundation/vfs/static/site-format';
import { openRepository, uiForPeer } from '../../repository/open-repository';

const NOTICES = 'THIRD-PARTY-NOTICES.txt';
/** The files with a hash in their name. Those of an earlier run are removed once the site no longer uses them. */
const OWN_FILE = /^(repo\/data\/[\da-f]{24}\.bin|assets\/[\w.-]+-[\w-]{8}\.(js|wasm))$/;

/** The package's `dist`, which this program runs from. */
function distFolder({ vfs, cwd }: Host): Folder {
  const own = resolveGiven(vfs, cwd, fromText(import.meta.dirname));
  return new Folder(vfs, own.replace(/\/node(\/assets)?$/, ''));
}

/** The viewer's code, with the licence notices that must go wherever it goes. */
function packageFiles(dist: Folder, code: ByteString[]): Map<string, Bytes> {
  return new Map([...code, NOTICES].map((name) => [name, dist.vfs.read(dist.join(name))]));
}

function requireOwn(site: Folder, shownAs: ByteString): void {
  if (site.has('index.html') && !site.has(`repo/${SITE_INDEX}`))
    throw new HgError('INPUT', `${shownAs} has an index.html of its own`, 'publish into a new folder');
}

export default defineCommand({
  usage: '[--name NAME] REPO OUT',
  summary: 'write a static site that shows a repository',
  help: `The site works on any static host. It leaves out secret and hidden changesets, the settings, backups and uncommitted
    files. Publishing again rewrites only what changed.`,
  repository: 'none',
  argumentCount: [2, 2],
  options: { name: text('', 'NAME', "the title; web.name or the folder's name unless given") },
  async run({ ui, args: [source, destination], options }) {
    const { vfs } = ui.host;
    const layout = readLayout(vfs, localPathOf(source!, ui.host), source);
    const repo = await openRepository(uiForPeer(ui, configFiles(layout)), layout, { isServed: true });
    const loss = lostHistory(repo);
    if (loss && !repo.length) throw new HgError('CORRUPT', loss, 'restore it from a backup, or clone anew');
    if (loss) ui.warn(`warning: ${loss}\n`);
    const site = new Folder(vfs, localPathOf(destination!, ui.host));
    requireOwn(site, destination!);

    const dist = distFolder(ui.host);
    const code = ['elements.js', ...Array.from(dist.walk('assets'), ([name]) => name)];
    const title = options.name || repo.ui.config.value('web.name') || basename(layout.root.path);
    const data = Array.from(await siteData(repo, title), ([name, bytes]) => [`repo/${name}`, bytes] as const);
    // The index comes after its pieces, so that a visitor never gets one that points at nothing.
    const files = new Map([...packageFiles(dist, code), ...data, ...sitePage(title, code)]);
    const earlier = site.has(`repo/${SITE_INDEX}`) ? Array.from(site.walk(), ([name]) => name) : [];
    const changed = [...files].filter(([name, bytes]) => !site.has(name) || !equalBytes(site.read(name)!, bytes));
    const safeFolders = new Set<ByteString>();
    for (const [name] of changed) checkPath(site, name, safeFolders);
    for (const [name, bytes] of ui.track('writing', 'files', changed)) site.write(name, bytes);
    const stale = earlier.filter((name) => OWN_FILE.test(name) && !files.has(name));
    for (const name of stale) site.remove(name);
    ui.status(
      `published ${[...repo.revs()].length} changesets: ${changed.length} files written, ${stale.length} removed\n`,
    );
  },
});
