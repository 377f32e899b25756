version: 1
title: A tagged release
story: |
  Version 1.0 lives on the branch `stable`, while `default` has gone on. A user found that it greets the "wrold".

  Fix that where it was released, and give the fix a **tag**: a lasting name, which `hg tag` records in a changeset of its
  own. Then merge `stable` into `default`, so that the bug does not come back. Never merge the other way: that would
  release unfinished work.
setup: |
  hg init
  echo 'Hello, wrold' > greeting.txt
  hg commit -A -m "Greet"
  hg branch stable
  hg commit -m "Start the stable branch"
  hg tag 1.0
  hg update default
  echo 'half done' > farewell.txt
  hg commit -A -m "Begin a farewell"
goals:
  - say: The tag `1.1` is on `stable`, and has the fix but not the farewell.
    revs: tag('1.1') and branch('stable') and not contains('farewell.txt')
    file: greeting.txt
    rev: 1.1
    contains: world
  - say: '`stable`, with its new tag, is merged into `default`.'
    revs: tag('1.1') and ::parents(max(branch('stable')) and ::max(branch('default')))
    file: greeting.txt
    rev: default
    contains: world
hints:
  - Start with `hg update stable`. Fix the word, commit, and run `hg tag 1.1`.
  - Then run `hg update default`, `hg merge stable`, and commit.
solution: |
  hg update stable
  echo 'Hello, world' > greeting.txt
  hg commit -m "Spell the world right"
  hg tag 1.1
  hg update default
  hg merge stable
  hg commit -m "Merge 1.1"
