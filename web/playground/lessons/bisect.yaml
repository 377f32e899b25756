version: 1
title: Finding a bug with bisect
story: |
  The first version of the timetable had a night bus. The newest has none. The descriptions are no help.

  `hg bisect` finds the change by halving. Mark one changeset `--good` and one `--bad`, and it updates to one in between.
  Test that, mark it, and repeat. Here the test is `grep night timetable.txt`.
setup: |
  hg init
  printf 'morning bus\nnight bus\n' > timetable.txt
  hg commit -A -m "Publish the timetable"
  echo 'line 1' >> timetable.txt && hg commit -m "Week 1"
  echo 'line 2' >> timetable.txt && hg commit -m "Week 2"
  echo 'line 3' >> timetable.txt && hg commit -m "Week 3"
  echo 'line 4' >> timetable.txt && hg commit -m "Week 4"
  printf 'morning bus\nline 1\nline 2\nline 3\nline 4\nline 5\n' > timetable.txt
  hg commit -m "Week 5"
  echo 'line 6' >> timetable.txt && hg commit -m "Week 6"
  echo 'line 7' >> timetable.txt && hg commit -m "Week 7"
  echo 'line 8' >> timetable.txt && hg commit -m "Week 8"
goals:
  - say: Put a bookmark named `culprit` on the first changeset without the night bus.
    revs: bookmark('culprit') and desc('Week 5')
hints:
  - Begin with `hg bisect --bad tip` and `hg bisect --good 0`.
  - After each step, say `hg bisect --good` if the bus is there, and `hg bisect --bad` if not.
  - When it names the first bad revision, run `hg bookmark -r NUMBER culprit`.
solution: |
  hg bisect --bad tip
  hg bisect --good 0
  grep night timetable.txt && hg bisect --good || hg bisect --bad
  grep night timetable.txt && hg bisect --good || hg bisect --bad
  grep night timetable.txt && hg bisect --good || hg bisect --bad
  hg bookmark -r 5 culprit
