import { type Bytes, concatBytes, toBytes, toByteString } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { basename, normalizePath } from '../../../foundation/base/paths';
import { type ByteString, NULL_REV } from '../../../foundation/base/types';
import { checkPath } from '../../../foundation/match/repo-path';
import type { Ui } from '../../../foundation/ui/ui';
import type { ArchiveEntry } from '../../../foundation/vfs/archive/entry';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { Folder } from '../../../foundation/vfs/folder';
import { withTypedName } from '../../../foundation/vfs/typed-names';
import { EXECUTABLE_MODE, FILE_MODE } from '../../../foundation/vfs/vfs';
import { matchFiles, querySingle } from '../../../languages/revset/query';
import { present, withNested } from '../../../repository/add-ons';
import { decodeForWorkingFolder } from '../../../repository/workdir/filters';
import { defineCommand, flag, text } from '../../framework/command';
import { patternChoice, patternOptions, subreposOption } from '../../framework/common-options';
import { expandFileName } from '../../framework/display/file-names';
import { describeOrigin } from './archive-metadata';
import { type ArchiveContent, PACKERS } from './archive-packers';

const METADATA_FILE = '.hg_archival.txt';
const EXTENSIONS: Record<string, RegExp> = {
  tar: /\.tar$/,
  tbz2: /\.(tbz2|tar\.bz2)$/,
  tgz: /\.(tgz|tar\.gz)$/,
  zip: /\.zip$/,
  txz: /\.(txz|tar\.xz)$/,
};

const MODES_BY_FLAGS: Record<string, number> = { l: 0o777, x: EXECUTABLE_MODE };

function writeFolder(folder: Folder, entries: Iterable<ArchiveEntry>): void {
  for (const { path, kind, mode, mtime, content } of entries) {
    checkPath(folder, path);
    folder.remove(path);
    const data = concatBytes([...content]);
    if (kind === 'symlink') folder.vfs.symlink(toByteString(data), folder.join(path));
    else {
      folder.vfs.write(folder.join(path), data);
      if (mode === EXECUTABLE_MODE) folder.vfs.chmod(folder.join(path), mode);
      folder.vfs.touch(folder.join(path), mtime);
    }
  }
}

function prefixFor(destination: ByteString, kind: string, given: ByteString): ByteString {
  if (kind === 'files' && given) throw new HgError('ABORT', 'cannot give prefix when archiving to files');
  const name = normalizePath(given || basename(destination).replace(new RegExp(EXTENSIONS[kind] ?? /$/, 'i'), ''));
  if (/^\/|^\.\.(\/|$)/.test(name)) throw new HgError('ABORT', 'archive prefix contains illegal components');
  return kind === 'files' || !name ? '' : `${name}/`;
}

/** `--type` decides, and else the extension of the destination. */
function archiveKind(destination: ByteString, given: ByteString | undefined): string {
  // A name that is only an extension, such as `.zip`, has none.
  const name = destination.slice(1);
  const kind = given || (Object.keys(EXTENSIONS).find((type) => EXTENSIONS[type]!.test(name)) ?? 'files');
  if (destination === '-' && kind === 'files') throw new HgError('INPUT', 'cannot archive plain files to stdout');
  if (kind === 'txz') throw new HgError('UNSUPPORTED', 'xz compression is not supported', 'use tgz or tbz2');
  if (kind !== 'files' && !Object.hasOwn(PACKERS, kind)) throw new HgError('ABORT', `unknown archive type '${kind}'`);
  return kind;
}

function toEntry(path: ByteString, flags: string, data: Bytes, mtime: number): ArchiveEntry {
  const kind = flags === 'l' ? 'symlink' : 'file';
  return { path, kind, mode: MODES_BY_FLAGS[flags] ?? FILE_MODE, mtime, size: data.length, content: [data] };
}

async function writeArchive(ui: Ui, kind: string, target: ByteString, content: ArchiveContent): Promise<void> {
  const { vfs } = ui.host;
  const { entries, destination } = content;
  if (kind === 'files') return withTypedName(target, destination, () => writeFolder(new Folder(vfs, target), entries));
  const archive = await PACKERS[kind]!(content);
  if (destination === '-') return ui.writeBytes(archive);
  return withTypedName(target, destination, () => vfs.write(target, archive));
}

export default defineCommand({
  usage: '[OPTION]... DEST',
  summary: "copy a changeset's files into a folder or an archive",
  help: `The types are files (a folder), tar, tgz, tbz2, zip and uzip (not compressed). The name's extension decides,
    unless --type is given. DEST and the prefix may hold the same % fields as for export; - is standard output.`,
  argumentCount: [1, 1],
  options: {
    noDecode: flag('', 'do not apply the [decode] filters'),
    prefix: text('p', 'PREFIX', 'the top folder inside the archive'),
    rev: text('r', 'REV', 'the changeset to take'),
    type: text('t', 'TYPE', 'the kind of archive'),
    ...subreposOption,
    ...patternOptions,
  },
  async run({ ui, repo, args, options }) {
    const context = querySingle(repo, options.rev);
    if (context.rev === NULL_REV) throw new HgError('INPUT', 'no working directory: please specify a revision');
    const destination = await expandFileName(context, args[0]!);
    const target = resolveGiven(ui.host.vfs, ui.host.cwd, destination);
    if (target === repo.root.path) throw new HgError('INPUT', 'repository root cannot be destination');
    const kind = archiveKind(destination, options.type);
    const prefixPattern = options.prefix || (destination === '-' ? '%b-%h' : '');
    const prefix = prefixFor(destination, kind, await expandFileName(context, prefixPattern));

    const matcher = matchFiles(context, patternChoice([], options));
    const places = options.subrepos ? [...withNested(context, matcher, true)] : [{ folder: '', context, matcher }];
    const files = places.flatMap(({ folder, context: own, matcher: wanted }) =>
      own.paths(wanted).flatMap((path) => (own.isWorking && !own.repo.root.has(path) ? [] : { folder, own, path })),
    );
    const hasMetadata = ui.config.value('ui.archivemeta') && matcher.matches(METADATA_FILE);
    const metadata = hasMetadata ? await describeOrigin(context) : undefined;
    const mtime = context.date.time * 1000;
    function* entries() {
      if (metadata !== undefined) yield toEntry(prefix + METADATA_FILE, '', toBytes(metadata), mtime);
      for (const { folder, own, path } of ui.track('archiving', 'files', files)) {
        const file = present(own, path, own.file(path).data());
        const data = options.noDecode ? file.data : decodeForWorkingFolder(own.repo, file.path, file.data);
        yield toEntry(prefix + folder + file.path, own.flags(path), data, mtime);
      }
    }
    await writeArchive(ui, kind, target, { entries: entries(), mtime, destination, isUnfinished: !files.length });
    if (!files.length) throw new HgError('ABORT', 'no files match the archive pattern');
  },
});
