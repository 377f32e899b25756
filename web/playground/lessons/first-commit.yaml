version: 1
title: Your first commit
story: |
  You keep a bread recipe, and you keep changing it. From today, no version of it gets lost.

  A **repository** is a folder that remembers. `hg init` makes this folder into one. `hg add` tells it which files
  matter, and `hg commit` records them as a **changeset**. Ask `hg status` at any time what has changed.
setup: |
  printf 'Bread\n\n500 g flour\n350 g water\n' > bread.txt
goals:
  - say: Make this folder a repository, and commit `bread.txt`.
    revs: contains('bread.txt')
  - say: Add a line about salt to the recipe, and commit that as a second changeset.
    revs: modifies('bread.txt')
    file: bread.txt
    rev: tip
    contains: salt
    clean: true
hints:
  - Start with `hg init`, then `hg add bread.txt`.
  - '`hg commit -m "Write down the recipe"` records it. Without `-m`, an editor opens for the message.'
  - Open the file with `edit bread.txt` or from the list. Then look at `hg diff`, and commit again.
solution: |
  hg init
  hg add bread.txt
  hg commit -m "Write down the recipe"
  echo "10 g salt" >> bread.txt
  hg commit -m "Add salt"
