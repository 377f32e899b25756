## debugobsolete makes, lists and deletes markers
printf '[experimental]\nevolution = all\n' >> rc
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
hg debugobsolete 6d74da1e0ff0
hg debugobsolete aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa --record-parents
hg debugobsolete aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa 6d74da1e0ff0ade08c2d7d059158cc2257c0ddbb --flags 12 -d '5 -3600' -u me
hg debugobsolete 6d74da1e0ff0ade08c2d7d059158cc2257c0ddbb --record-parents
hg debugobsolete -r 0 --index
hg debugobsolete -T json
hg debugobsolete -T '{succnodes} {metadata} {date} {parentnodes}\n'
hg debugobsolete --delete 1 --delete 9

## Divergence needs its own setting
printf '[experimental]\nevolution = all\n' >> rc
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
hg commit --amend -m b2
hg commit --amend -m b3
hg update 1 --hidden
hg commit --amend -m b4
hg commit --amend -m b4 -v
hg commit --amend -m b4 --config experimental.evolution.allowdivergence=1 --config experimental.evolution.report-instabilities=0
hg bookmark -r 2 m --hidden

## A rebase leaves behind what would diverge
printf '[experimental]\nevolution = all\n' >> rc
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
printf 'd\n' > d
hg commit -qAm d
hg update -qC 2
hg commit --amend -m c2
hg update -qC 0
printf 'e\n' > e
hg commit -qAm e
hg rebase -s 2 -d 5
hg rebase -s 2 -d 5 -n --config experimental.rebaseskipobsolete=0
hg rebase -s 1 -d 5 -n --config experimental.evolution.allowdivergence=1
hg rebase -s 1 -d 5
hg debugobsolete -r 'all()' --exclusive
hg rebase -s 2 -d tip -T json

## Orphans find the successors of their parents
printf '[experimental]\nevolution = all\n' >> rc
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
printf 'd\n' > d
hg commit -qAm d
hg update -qC 1
hg commit --amend -m b2
hg rebase --auto-orphans 'all()'
hg rebase --auto-orphans 'all()'
hg update -qC 5
hg commit --amend -m c2
hg update -qC 5
hg commit --amend -m c3 --config experimental.evolution.allowdivergence=1
hg rebase --auto-orphans 'all()'

## A stopped rebase marks what has moved, and an edit follows an amendment
printf '[experimental]\nevolution = all\n' >> rc
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > a
hg commit -qAm c
printf 'd\n' > d
hg commit -qAm d
hg update -qC 0
printf 'e\n' > a
hg commit -qAm e
hg update -qC 3
hg bookmark m
hg rebase -d 4
hg rebase --stop -T json
printf 'e rev(2)\nf rev(3)\n' | hg histedit --commands - 2
hg commit -m part
hg commit --amend -m part2
hg histedit -c
hg graft -r 5 -f
hg rebase -r . -d 4 --collapse -m once

## A changeset that was published meanwhile gets no marker
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > a
hg commit -qAm c
hg update -qC 0
printf 'd\n' > a
hg commit -qAm d
printf '[experimental]\nevolution = all\n' >> ../rc
hg rebase -b 'wdir()' -d 2
hg rebase -s 1 -d 3
hg phase -p 1
hg resolve -at :other
hg rebase -c
hg rebase -a


## A rebase leaves extinct changesets behind, and a collapse marks its sources as one fold
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf '[experimental]\nevolution = all\n' >> ../rc
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
hg update -qC 0
printf 'e\n' > e
hg commit -qAm e
hg update -qC 0
printf 'f\n' > f
hg commit -qAm f
hg rebase -s 1 -d 3
hg rebase -r 1 -d 4 --hidden
hg rebase -r 1:2 -d 6 --hidden
hg rebase -s 5 -d 4 --collapse -m joined

## A hidden changeset can be named with direct access, but not in a union
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf '[experimental]\nevolution = all\n' >> ../rc
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
hg rebase -s 1 -d null
printf '[experimental]\ndirectaccess = true\n' >> ../rc
hg log -r 6d74da
hg log -r 2
hg phase 6d74da
printf '[experimental]\ndirectaccess.revnums = true\n' >> ../rc
hg status --change 2
hg log -qr '2 - 1'
hg log -qr '2 + 1'
hg update 2

## The debug commands name successors, and the causes of instability
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf '[experimental]\nevolution = all\n' >> ../rc
printf '[experimental]\nevolution.allowdivergence = true\n' >> ../rc
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
hg update -qC 1
hg commit --amend -m b2
hg update -qC 1
hg commit --amend -m b3
hg commit --amend -m b4
hg debugsuccessorssets 'all()' --hidden
hg debugsuccessorssets 'all()' --hidden --closest
hg debugwhyunstable 2
hg debugwhyunstable 3
hg phase -p 1
hg debugwhyunstable 5

## An orphaned merge has no single place to go
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf '[experimental]\nevolution = all\n' >> ../rc
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
hg update -qC 0
printf 'c\n' > c
hg commit -qAm c
hg merge 1
hg commit -m m
hg update -qC 1
hg commit --amend -m b2
hg rebase --auto-orphans 'all()'

## A merge cannot be rebased past two parents that get no copy, and takes nothing from one
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf '[experimental]\nevolution = all\n' >> ../rc
hg debugbuilddag -n '+1:a +1 +1 +1 *a +1 *a *a *a *a +1'
hg update -q 6
hg merge -q 7
printf 'm\n' > m
hg commit -qAm m
hg debugobsolete 6f76769aecc171d9beab3f5a03886bcdcbd9cc3b
hg rebase -r 6+7+11 -d 8 -n
hg rebase -r 6+7+11 -d 8
hg manifest
hg debugstrip -q 12
hg debugobsolete 21d90c4d240836a062f3e10f523b4cbc21f7c6b7 43d12c497f95556de0d29ae01397fe7df6bcc329
hg rebase -r 6+7+11 -d 8

## A hidden successor is not extinct, the parts of a split are rival homes, and a cycle has no outcome
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf '[experimental]\nevolution = all\n' >> ../rc
hg debugbuilddag -n '+1:a +1 +1 +1 *a +1 *a *a *a *a +1'
hg debugobsolete d4aac2717dcfcd5723eb9dc56c836474157e1b1a 21d90c4d240836a062f3e10f523b4cbc21f7c6b7
hg debugobsolete 21d90c4d240836a062f3e10f523b4cbc21f7c6b7
hg rebase -s 4 -d 8
hg rebase -s 4 -d 8 --hidden
hg debugobsolete e8ec16b776b6a49ea754cb2f65ca924305245d89 6f76769aecc171d9beab3f5a03886bcdcbd9cc3b 43d12c497f95556de0d29ae01397fe7df6bcc329
hg rebase --auto-orphans 2
hg debugobsolete d68c7a5a15833d88074e2906c4250b4291665ca9 aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa
hg debugobsolete aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa d68c7a5a15833d88074e2906c4250b4291665ca9
hg debugobsolete aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa 6f76769aecc171d9beab3f5a03886bcdcbd9cc3b
hg debugsuccessorssets 9

## The sides of a conflict stay in sight, and a rebase that would diverge can be stopped
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf '[experimental]\nevolution = all\n' >> ../rc
hg debugbuilddag -n '+1:a +1 +1 +1 *a +1 *a *a *a *a +1'
hg update 8
printf 'x\n' > nf1
hg commit -qAm x
hg rebase -s 1 -d .
hg debugobsolete 776c07fa2b124e7d3bb898203a85d3606bb5632f 21d90c4d240836a062f3e10f523b4cbc21f7c6b7
hg resolve -m
hg rebase -c
hg rebase --stop
hg debugobsolete 6f76769aecc171d9beab3f5a03886bcdcbd9cc3b
printf 'y\n' > nf6
hg commit -qAm y
hg graft --hidden 6
hg log -qr 6
hg resolve -m
hg log -qr 6

## A collapse leaves out the descendants of what would diverge
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf '[experimental]\nevolution = all\n' >> ../rc
hg debugbuilddag -n '+1:a +1 +1 +1 *a +1 *a *a *a *a +1'
hg bookmark -i -r 3 m3
hg bookmark -i -r 2 m2
hg debugobsolete 776c07fa2b124e7d3bb898203a85d3606bb5632f d4aac2717dcfcd5723eb9dc56c836474157e1b1a
HGEDITOR=cat hg rebase -r 1:5 -d 6 --collapse -T json

## a change of branch counts as one of the extras, except for the last changeset that had none
printf '[experimental]\nevolution = all\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -Am a
printf 'b\n' > a
hg commit -m b
hg branch stable
hg commit -m c
hg branch -r 0:: other
hg debugobsolete

## Unexpected markers are counted again after a strip has taken some away
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf '[experimental]\nevolution = all\n' >> ../rc
printf 'a\n' > a
hg commit -qAm a
hg commit --amend -m b
printf 'c\n' > c
hg commit -qAm c
hg commit --amend -m d
hg commit --amend -m e --config experimental.evolution=false
