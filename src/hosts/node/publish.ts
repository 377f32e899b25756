import { promisify } from 'node:util';
import { deflate, inflateSync } from 'node:zlib';
import { type Bytes, equalBytes, fromText } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { basename } from '../../foundation/base/paths';
import { plural } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import { defineCommand, text } from '../../commands/framework/command';
import { localPathOf } from '../../foundation/config/paths';
import { checkPath } from '../../foundation/match/repo-path';
import { configFiles, readLayout } from '../../repository/layout';
import { lostHistory } from '../../repository/integrity/lost-history';
import { passedLimits } from '../service/publish/host-limits';
import type { SiteOutput } from '../service/publish/piece-writer';
import { type SiteData, writeSiteData } from '../service/publish/site-data';
import { sitePage } from '../service/publish/site-page';
import type { Host } from '../../foundation/ui/host';
import type { Ui } from '../../foundation/ui/ui';
import { resolveGiven } from '../../foundation/vfs/disk';
import { Folder } from '../../foundation/vfs/folder';
import { SITE_INDEX } from '../../foundation/vfs/static/site-index';
import { openRepository, uiForPeer } from '../../repository/open-repository';
import type { Repository } from '../../repository/repository';

const NOTICES = 'THIRD-PARTY-NOTICES.txt';
const DATA = 'repo';
const SCRATCH = `${DATA}/hgwasm-scratch`;
/** The files with a hash in their name. Those of an earlier run are removed once the site no longer uses them. */
const OWN_FILE = /^(repo\/data\/[\da-f]{24}\.bin|assets\/[\w.-]+-[\w-]{8}\.(js|wasm))$/;
const MOST_NAMED_DAMAGE = 10;
/** More than zlib adds to a piece that does not shrink. */
const ZLIB_ROOM = 4096;

/** The package's `dist`, which this program runs from. */
function distFolder({ vfs, cwd }: Host): Folder {
  const own = resolveGiven(vfs, cwd, fromText(import.meta.dirname));
  return new Folder(vfs, own.replace(/\/node(\/assets)?$/, ''));
}

/** The viewer's code with its page, and the licence notices that must go wherever it goes. */
function viewerFiles(dist: Folder, title: ByteString): Map<string, Bytes> {
  const read = (name: ByteString) => [name, dist.vfs.read(dist.join(name))] as const;
  const code = new Map(['elements.js', ...Array.from(dist.walk('assets'), ([name]) => name)].map(read));
  return new Map([...code, read(NOTICES), ...sitePage(title, code)]);
}

/** With room for all its output, zlib finishes on its own thread, and need not wait for this one. */
function deflateAside(data: Bytes): Promise<Uint8Array> {
  return promisify(deflate)(data, { chunkSize: data.length + ZLIB_ROOM });
}

function inflateIfSound(stream: Bytes): Bytes | undefined {
  try {
    return inflateSync(stream);
  } catch (error) {
    if (!String((error as NodeJS.ErrnoException).code).startsWith('Z_')) throw error;
    return undefined;
  }
}

/** The folder that a site is written to. */
class SiteFolder {
  written = 0;
  private readonly safeFolders = new Set<ByteString>();

  constructor(readonly folder: Folder) {}

  write(name: ByteString, bytes: Bytes): void {
    checkPath(this.folder, name, this.safeFolders);
    this.folder.write(name, bytes);
    this.written++;
  }

  update(name: ByteString, bytes: Bytes): void {
    const earlier = this.folder.read(name);
    if (!earlier || !equalBytes(earlier, bytes)) this.write(name, bytes);
  }

  async writeData(repo: Repository, title: ByteString): Promise<SiteData> {
    const { folder } = this;
    const output: SiteOutput = {
      read: (name) => folder.read(`${DATA}/${name}`),
      write: (name, bytes) => this.write(`${DATA}/${name}`, bytes),
      deflate: deflateAside,
      inflate: inflateIfSound,
    };
    checkPath(folder, SCRATCH);
    folder.remove(SCRATCH);
    try {
      return await writeSiteData(repo, title, output, folder.folder(SCRATCH));
    } finally {
      folder.remove(SCRATCH);
    }
  }
}

function warnOfDamage(ui: Ui, damage: SiteData['damage']): void {
  if (!damage.size) return;
  ui.warn('warning: the repository is damaged, and the site marks what cannot be read:\n');
  for (const [part, cause] of [...damage].slice(0, MOST_NAMED_DAMAGE)) ui.warn(`  ${part}: ${cause}\n`);
  const unnamed = damage.size - MOST_NAMED_DAMAGE;
  if (unnamed > 0) ui.warn(`  and ${plural(unnamed, 'more file')}; 'hg verify' lists them\n`);
}

export default defineCommand({
  usage: '[--name NAME] REPO OUT',
  summary: 'write a static site that shows a repository',
  help: `The site works on any static host. It leaves out secret and hidden changesets, the settings, backups and uncommitted
    files. What cannot be read of a damaged repository is marked. Publishing again rewrites only what changed.`,
  repository: 'none',
  argumentCount: [2, 2],
  options: { name: text('', 'NAME', "the title; web.name or the folder's name unless given") },
  async run({ ui, args: [source, destination], options }) {
    const { vfs } = ui.host;
    const layout = readLayout(vfs, localPathOf(source!, ui.host), source);
    const opening = { isServed: true, toleratesDamage: true };
    const repo = await openRepository(uiForPeer(ui, configFiles(layout)), layout, opening);
    const loss = lostHistory(repo);
    if (loss && !repo.length) throw new HgError('CORRUPT', loss, 'restore it from a backup, or clone anew');
    if (loss) ui.warn(`warning: ${loss}\n`);
    const folder = new Folder(vfs, localPathOf(destination!, ui.host));
    const wasSite = folder.has(`${DATA}/${SITE_INDEX}`);
    if (folder.has('index.html') && !wasSite)
      throw new HgError('INPUT', `${destination} has an index.html of its own`, 'publish into a new folder');

    const site = new SiteFolder(folder);
    const title = options.name || repo.ui.config.value('web.name') || basename(layout.root.path);
    const data = await site.writeData(repo, title);
    // The index comes before the page, so that a run which is cut short leaves a folder that the next one takes.
    const files = new Map([[`${DATA}/${SITE_INDEX}`, data.index], ...viewerFiles(distFolder(ui.host), title)]);
    for (const [name, bytes] of ui.track('writing', 'files', [...files])) site.update(name, bytes);

    const needed = new Set([...files.keys(), ...Array.from(data.pieces, (name) => `${DATA}/${name}`)]);
    // In a folder that was no site yet, only pieces can be from an earlier run, which did not finish.
    const earlier = Array.from(folder.walk(wasSite ? '' : DATA), ([name]) => name);
    const stale = earlier.filter((name) => OWN_FILE.test(name) && !needed.has(name));
    for (const name of stale) folder.remove(name);
    warnOfDamage(ui, data.damage);
    const sizes = new Map(Array.from(needed, (name) => [name, folder.stat(name)!.size]));
    for (const limit of passedLimits(sizes)) ui.warn(`warning: ${limit}\n`);
    ui.status(`published ${data.changesetCount} changesets: ${site.written} files written, ${stale.length} removed\n`);
  },
});
