version: 1
title: Phases
story: |
  You have two new changesets: a fix that is ready, and on top of it a surprise that is not.

  Each changeset has a **phase**. A *draft* is still yours to change. Pushing makes it *public*, and then Mercurial
  refuses to rewrite it. A *secret* one is never pushed or pulled. Watch the dots in the graph.
folder: mine
setup: |
  hg init ../shared
  cd ../shared
  echo 'Lunch is at 21.' > plan.txt
  hg commit -A -m "Plan the day"
  hg clone . ../mine
  cd ../mine
  echo 'Lunch is at 12.' > plan.txt
  hg commit -m "Fix the time"
  echo 'There will be cake.' > surprise.txt
  hg commit -A -m "Plan a surprise"
goals:
  - say: The surprise is secret.
    revs: secret() and desc('surprise')
  - say: '`shared` has the fix, and not the surprise.'
    in: shared
    revs: desc('Fix the time') - ::desc('surprise')
hints:
  - '`hg phase --secret --force .` needs the force, because phases usually move only towards public.'
  - Check with `hg outgoing`, and then push.
solution: |
  hg phase --secret --force .
  hg push
