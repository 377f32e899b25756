version: 1
title: Bookmarks
story: |
  You have an idea for the story's ending, but may well drop it. A named branch would stay in the history for ever.

  A **bookmark** is only a label. The active one moves along with your commits, and you can delete it without a trace.
  `hg bookmark NAME` makes one, and `hg update NAME` activates it.
setup: |
  hg init
  echo 'Once there was a lighthouse.' > story.txt
  hg commit -A -m "Begin the story"
  hg bookmark main
goals:
  - say: A new changeset has the bookmark `ending`, and `main` does not include it.
    revs: only(bookmark('ending'), bookmark('main'))
  - say: Back on `main`, commit something else, so that it moves too.
    revs: . and only(bookmark('main'), bookmark('ending'))
hints:
  - Run `hg bookmark ending` before you commit. The star in the graph shows which one is active.
  - '`hg update main` goes back. Your next commit then makes a second head, which is fine.'
solution: |
  hg bookmark ending
  echo 'It was all a dream.' >> story.txt
  hg commit -m "Try an ending"
  hg update main
  echo 'The Lighthouse' > title.txt
  hg commit -A -m "Add a title"
