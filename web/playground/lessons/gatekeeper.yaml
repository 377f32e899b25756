version: 1
title: A gatekeeper who pulls
story: |
  In this project nobody pushes. Contributors offer their repositories, and you, the gatekeeper, pull what is good.

  A contributor offers two changesets in `../offer`. Read them first, with `hg incoming -p ../offer`. You can take a part:
  `hg pull -r` brings one changeset with its ancestors, and nothing after it.
folder: official
setup: |
  hg init
  echo 'A tool that counts wrods.' > README
  hg commit -A -m "Describe the tool"
  hg clone . ../offer
  cd ../offer
  echo 'A tool that counts words.' > README
  hg commit -u 'Contributor <contributor@example.org>' -m "Fix a typo"
  echo 'Buy my socks!' >> README
  hg commit -u 'Contributor <contributor@example.org>' -m "Improve the wording"
goals:
  - say: The good changeset is in `official`, and checked out.
    revs: desc('Fix a typo') and ::.
  - say: The bad one is not in it.
    revs: desc('Improve the wording')
    count: 0
hints:
  - Descriptions can mislead. Read the patches.
  - '`hg pull -r 1 ../offer` takes the first. Pulling leaves your files alone until you `hg update`.'
solution: |
  hg incoming -p ../offer
  hg pull -r 1 ../offer
  hg update
