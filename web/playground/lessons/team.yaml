version: 1
title: A team around a shared repository
story: |
  Your team meets in the repository `shared`. You have a clone of it, with a changeset that you want to publish. But a
  teammate was quicker.

  `hg outgoing` and `hg incoming` show what each side lacks. `hg push` refuses to leave a second head for others to clean
  up. So the rhythm is: pull, merge, commit, push.
folder: mine
setup: |
  hg init ../shared
  cd ../shared
  echo 'Songs for Friday' > setlist.txt
  hg commit -A -m "Start the set list"
  hg clone . ../mine
  echo 'Check the cables' > stage.txt
  hg commit -A -u 'Teammate <teammate@example.org>' -m "Plan the stage"
  hg phase --public .
  cd ../mine
  echo 'The opener' >> setlist.txt
  hg commit -m "Choose an opener"
goals:
  - say: '`shared` has your opener and the stage plan.'
    in: shared
    revs: desc('Choose an opener') or desc('Plan the stage')
    count: 2
  - say: It has them in a single head.
    in: shared
    revs: tip and (desc('Choose an opener')::) and (desc('Plan the stage')::)
hints:
  - Try `hg push`, and read what it says. Do not force it.
  - '`hg pull` brings the other head. Merge it, commit, and push again.'
solution: |
  hg pull
  hg merge
  hg commit -m "Merge the stage plan"
  hg push
