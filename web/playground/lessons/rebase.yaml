version: 1
title: Rebase
story: |
  While you wrote a chapter, the book went on without you. Your two changesets are drafts that nobody has seen, so there
  is no need for a merge.

  `hg rebase` makes them again on top of another changeset, and removes the old ones. `-s` names the first to move, and
  `-d` the destination. The copies have new hashes, because a hash covers the parents.
setup: |
  hg init
  echo 'Chapter one' > one.txt
  hg commit -A -m "Write chapter one"
  echo 'Chapter three' > three.txt
  hg commit -A -m "Start chapter three"
  echo 'The end' >> three.txt
  hg commit -m "Finish chapter three"
  hg update 0
  echo 'Chapter two' > two.txt
  hg commit -A -u 'Teammate <teammate@example.org>' -m "Write chapter two"
  hg phase --public .
  hg update 2
goals:
  - say: Both of your changesets come after chapter two.
    revs: desc('chapter three') and (desc('chapter two')::)
    count: 2
  - say: The history is one line, without merges or leftovers.
    revs: head() + merge() + (desc('chapter three') - (desc('chapter two')::))
    count: 1
hints:
  - Try `hg rebase -s 1 -d 3`. If it goes wrong, there is Undo.
solution: |
  hg rebase -s 1 -d 3
