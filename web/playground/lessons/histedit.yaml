version: 1
title: Tidying with histedit
story: |
  Your poem is ready for review, but its history shows every stumble.

  `hg histedit 1` opens a plan of the changesets from 1 on, oldest first. Change a line's first word: `drop` removes that
  changeset, and `roll` melts it into the one above. You can also reorder the lines.
setup: |
  hg init
  echo 'Poems' > README
  hg commit -A -m "Start a collection"
  hg phase --public .
  echo 'The rain in Spian' > rain.txt
  hg commit -A -m "Write about rain"
  echo 'testing' > scratch.txt
  hg commit -A -m "Try something"
  echo 'The rain in Spain' > rain.txt
  hg commit -m "Oops"
goals:
  - say: One draft changeset is left.
    revs: draft()
    count: 1
  - say: It has the corrected poem, and no `scratch.txt`.
    revs: tip and not contains('scratch.txt')
    file: rain.txt
    rev: tip
    contains: Spain
hints:
  - Keep the first line as `pick`. Make the second `drop`, and the third `roll`.
  - Press Ctrl-Enter in the editor to go on.
solution: |
  hg histedit 1 --commands - <<END
  pick 1
  drop 2
  roll 3
  END
