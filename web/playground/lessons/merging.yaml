version: 1
title: Heads and merging
story: |
  You and a teammate both went on from the same packing list. The history now has two **heads**: changesets without
  children. `hg heads` lists them.

  `hg merge` brings the other head's changes into your working directory, which then has two parents. Nothing is recorded
  until you commit.
setup: |
  hg init
  printf 'tent\nmap\nstove\nrope\nboots\n' > packing.txt
  hg commit -A -m "Start the list"
  printf 'tent\nmap\nstove\nrope\nboots\nsocks\n' > packing.txt
  hg commit -u 'Teammate <teammate@example.org>' -m "Take socks"
  hg update 0
  printf 'lamp\ntent\nmap\nstove\nrope\nboots\n' > packing.txt
  hg commit -m "Take a lamp"
goals:
  - say: A merge joins the two heads into one.
    revs: tip and (merge()::)
  - say: The list has both the lamp and the socks.
    file: packing.txt
    rev: tip
    contains: [lamp, socks]
hints:
  - Run `hg merge`, and watch the second ring appear in the graph.
  - Finish with `hg commit -m "Merge"`.
solution: |
  hg merge
  hg commit -m "Merge the lists"
