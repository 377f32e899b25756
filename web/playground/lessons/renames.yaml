version: 1
title: Renaming files
story: |
  `notes.txt` has grown into a real guide, and deserves a better name.

  If you only move a file, Mercurial sees one that vanished and one that is new. `hg rename` records that they are the
  same. Then `hg log -f` and `hg annotate` follow it, and edits to the old name merge into the new.
setup: |
  hg init
  echo 'Water the plants on Mondays.' > notes.txt
  hg commit -A -m "Start some notes"
  echo 'The key is under the pot.' >> notes.txt
  hg commit -m "Say where the key is"
goals:
  - say: The file is committed as `docs/guide.txt`, and `notes.txt` is gone.
    revs: . and contains('docs/guide.txt') and not contains('notes.txt')
    clean: true
  - say: Its history goes back to the first changeset.
    revs: 0 and follow('docs/guide.txt')
hints:
  - '`hg rename notes.txt docs/guide.txt` makes the folder too. Check with `hg status -C`.'
  - If you moved it with `mv` already, `hg rename --after` or `hg addremove` records it.
solution: |
  hg rename notes.txt docs/guide.txt
  hg commit -m "Make the notes a guide"
  hg log -f docs/guide.txt
