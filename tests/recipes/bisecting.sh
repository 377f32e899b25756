## the old form of a verdict still works
hg init r
cd r
hg debugbuilddag '+6'
hg bisect good 0
hg bisect bad 5
hg bisect -g 1 2
hg bisect reset 0

## only changesets between the marks can be marked
hg init r
cd r
hg debugbuilddag '+10<2+3'
hg bisect -g 2
hg bisect -U -b 8
hg bisect -U -s 0:4
hg bisect -U -g 9+11
hg bisect -c true 11

## a search by command tests the parent first, and leaves it as the current changeset
hg init r
cd r
hg debugbuilddag -n '+8'
hg bisect -g 0
hg bisect -b 7
hg bisect -c 'test ! -f nf5'
hg bisect -r
hg bisect -g 0
hg bisect -b 7
printf 'dirty\n' >> nf0
hg bisect -c true

## a command marks the named changeset without going to it
hg init r
cd r
hg debugbuilddag -o '+4'
hg update -qC 3
hg bisect -g 0
hg bisect -U -b 3
hg bisect -c 'cat of' 1

## a mark on a changeset that is now hidden is in no set, and stops further marks
printf '[experimental]\nevolution = true\n' >> rc
hg init r
cd r
hg debugbuilddag '+4'
hg update -qC 3
hg bisect -b
hg commit --amend -m new
hg bisect -U -g 0
hg log -T '{rev} {bisect}\n'
hg bisect -U -g 2

## without updates, a command needs a current changeset even if one is named
hg init r
cd r
hg debugbuilddag '+2'
hg bisect -U -c true 1
