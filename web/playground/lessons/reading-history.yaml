version: 1
title: Reading history
story: |
  The club's rules once had a line about dogs. It is gone, and no description admits to it.

  `hg log` lists changesets. Give it a file's name to see only those that touched it, and `-p` to see what each changed.
  `hg cat -r 2 rules.txt` shows a file as it was, and `hg update` takes the whole folder back in time.
setup: |
  hg init
  printf 'Be on time.\nDogs are welcome.\n' > rules.txt
  hg commit -A -m "Write the rules"
  echo 'Monday' > meetings.txt
  hg commit -A -m "Plan the meetings"
  echo 'Bring a cup.' >> rules.txt
  hg commit -m "Add a rule about cups"
  printf 'Be on time.\nBring a cup.\n' > rules.txt
  echo 'Thursday' >> meetings.txt
  hg commit -m "Meet twice a week"
  echo 'Wash your cup.' >> rules.txt
  hg commit -m "Tidy the rules"
  echo 'Saturday' >> meetings.txt
  hg commit -m "Meet at weekends too"
goals:
  - say: Update to the last changeset in which dogs were welcome.
    revs: . and parents(desc('twice a week'))
    clean: true
hints:
  - Read `hg log -p rules.txt`, and look for the line that starts with `-Dogs`.
  - '`hg grep --diff Dogs` finds it at once. You want the changeset before that one.'
solution: |
  hg log -p rules.txt
  hg update 2
