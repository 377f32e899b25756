/** `bookmarks` has a line of `node name` for each, in UTF-8. `bookmarks.current` names the active one. */
import { HgError } from '../../foundation/base/errors';
import { quote, splitOnce, trim } from '../../foundation/base/strings';
import { asNode, type ByteString, type Rev } from '../../foundation/base/types';
import type { Folder } from '../../foundation/vfs/folder';
import { derived } from '../derived';
import { noteDamage } from '../integrity/damage';
import type { Repository } from '../repository';

export function bookmarksFolder({ layout }: Pick<Repository, 'layout'>): Folder {
  if (layout.requirements.has('bookmarksinstore')) return layout.store;
  return layout.hg.readString('shared').split('\n').includes('bookmarks') ? layout.source : layout.hg;
}

const readBookmarks = derived((repo) => {
  const bookmarks = new Map<ByteString, Rev>();
  const lines = bookmarksFolder(repo).readString('bookmarks').split('\n');
  for (const line of lines.map((raw) => trim(raw)).filter(Boolean)) {
    const [node, name] = splitOnce(line, ' ');
    if (name === undefined || !/^[\da-f]{40}$/i.test(node)) {
      const file = repo.layout.requirements.has('bookmarksinstore') ? '.hg/store/bookmarks' : '.hg/bookmarks';
      const complaint = `malformed line in ${file}: ${quote(line)}`;
      repo.ui.warn(`${complaint}\n`);
      noteDamage(repo, 'bookmarks', complaint);
      continue;
    }
    const rev = repo.changelog.findRev(asNode(node.toLowerCase()));
    if (rev !== undefined) bookmarks.set(repo.ui.encoding.toLocal(name), rev);
  }
  return bookmarks;
});

export function bookmarksOf(repo: Repository): ReadonlyMap<ByteString, Rev> {
  return readBookmarks(repo.unfiltered);
}

export const activeBookmark = derived((repo): ByteString | undefined => {
  const name = repo.ui.encoding.toLocal(repo.hg.readString('bookmarks.current').split('\n')[0]!);
  return bookmarksOf(repo).has(name) ? name : undefined;
});

/** Each revision's names, sorted. */
export function namesByRev(names: Iterable<readonly [ByteString, Rev]>): Map<Rev, ByteString[]> {
  const byRev = new Map<Rev, ByteString[]>();
  for (const [name, rev] of names) byRev.set(rev, [...(byRev.get(rev) ?? []), name].sort());
  return byRev;
}

const bookmarksByRev = derived((repo) => namesByRev(bookmarksOf(repo)));

export function bookmarksAt(repo: Repository, rev: Rev): readonly ByteString[] {
  return bookmarksByRev(repo).get(rev) ?? [];
}

/** `.` stands for the active bookmark. */
export function expandBookmark(repo: Repository, name: ByteString): ByteString {
  const expanded = name === '.' ? activeBookmark(repo) : name;
  if (expanded === undefined) throw new HgError('UNKNOWN_REVISION', 'no active bookmark');
  return expanded;
}
