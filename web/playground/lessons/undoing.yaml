version: 1
title: Undoing mistakes
story: |
  It was a bad morning. Yesterday's last changeset put a wrong price on the menu, and the shop has seen it already.
  Since then, the cat has walked over `hours.txt`.

  `hg revert` throws away changes that are not committed. A changeset that others have is never erased: `hg backout`
  adds a new one that does the opposite.
setup: |
  hg init
  printf 'tea 2\ncake 3\n' > menu.txt
  echo 'Open from 8 to 5' > hours.txt
  hg commit -A -m "Open the shop"
  printf 'tea 200\ncake 3\n' > menu.txt
  hg commit -m "Adjust the price of tea"
  hg phase --public .
  echo 'Open frjjjjjjjkkl;;' > hours.txt
goals:
  - say: '`hours.txt` is as it was.'
    file: hours.txt
    contains: from 8 to 5
  - say: A new changeset takes back the wrong price, and the old one stays in the history.
    revs: . and (desc('Adjust the price')::) and not public()
    file: menu.txt
    rev: .
    contains: "tea 2\n"
    clean: true
hints:
  - '`hg diff` shows the damage, and `hg revert hours.txt` repairs it.'
  - '`hg backout -r 1 -m "…"` needs a working directory without changes, so revert first.'
solution: |
  hg revert --no-backup hours.txt
  hg backout -r 1 -m "Take back the price of tea"
