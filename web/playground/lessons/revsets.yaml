version: 1
title: Asking with revsets
story: |
  For the release notes you need the fixes that your teammate made since the tag `1.0`.

  Wherever Mercurial takes a revision, it takes a **revset**: a query such as `user(teammate)`, `desc(fix)` or `1.0::`,
  joined by `and`, `or` and `not`. Try them in `hg log -r "…"`. `hg help revisions` has many more.
setup: |
  hg init
  mate='Teammate <teammate@example.org>'
  echo 1 > app.txt && hg commit -A -m "Start the app"
  echo 2 >> app.txt && hg commit -u "$mate" -m "Fix the first crash"
  hg tag 1.0
  echo 3 >> app.txt && hg commit -u "$mate" -m "Add a search box"
  echo 4 >> app.txt && hg commit -u "$mate" -m "Fix the empty search"
  echo 5 >> app.txt && hg commit -m "Fix the colours"
  echo 6 >> app.txt && hg commit -u "$mate" -m "Fix the slow start"
goals:
  - say: '`NOTES` lists the descriptions of just those fixes.'
    file: NOTES
    contains: [Fix the empty search, Fix the slow start]
    lacks: [first crash, search box, colours]
  - say: It is committed.
    file: NOTES
    status: clean
hints:
  - '`1.0::` includes the tagged changeset itself. `only(tip, 1.0)` leaves it out.'
  - '`-T "{desc}\n"` prints only descriptions, and `> NOTES` writes them to the file.'
solution: |
  hg log -r "only(tip, 1.0) and user(teammate) and desc(fix)" -T "{desc}\n" > NOTES
  hg commit -A -m "Write the release notes"
