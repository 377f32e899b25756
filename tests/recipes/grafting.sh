## an interrupted graft keeps its options and its new changesets
hg init r
cd r
printf '1\n' > f
printf '1\n' > g
hg commit -qAm base
printf 'other\n' > f
printf 'other\n' > g
hg commit -qm 'a description that is much too long to fit into the label of a conflict marker'
hg update -q 0
printf 'local\n' > f
printf 'local\n' > g
hg commit -qm local
hg update -q 0
printf 'new\n' > n
hg commit -qAm new
hg bookmark -i mark
hg update -q 2
hg graft -f --log -u ann 3 1
hg resolve -m
hg merge 1
hg graft --abort 1

## a graft names the tip as it was at the start, and before bookmarks
hg init r
cd r
hg debugbuilddag -n '+2<2+2'
hg bookmark -i -r tip mark
hg update -q 1
hg graft 2 3

## a graft with a base takes one changeset, also when it goes on
hg init r
cd r
printf '1\n' > f
printf '1\n' > g
hg commit -qAm base
printf 'other\n' > f
printf 'other\n' > g
hg commit -qm 'a description that is much too long to fit into the label of a conflict marker'
hg update -q 0
printf 'local\n' > f
printf 'local\n' > g
hg commit -qm local
hg graft --base missing 1
hg graft -f 1 2
hg graft --continue --base 0

## a backout records no labels
hg init r
cd r
printf '1\n' > f
printf '1\n' > g
hg commit -qAm base
printf 'other\n' > f
printf 'other\n' > g
hg commit -qm 'a description that is much too long to fit into the label of a conflict marker'
hg update -q 0
printf 'local\n' > f
printf 'local\n' > g
hg commit -qm local
hg remove g
printf 'later\n' > f
hg commit -m later
hg backout 2

## the patterns of a backout choose only what is committed
hg init r
cd r
printf '1\n' > f
printf '1\n' > g
hg commit -qAm base
printf 'other\n' > f
printf 'other\n' > g
hg commit -qm 'a description that is much too long to fit into the label of a conflict marker'
hg update -q 0
printf 'local\n' > f
printf 'local\n' > g
hg commit -qm local
hg backout . -X f -m back

## the current user and date count as given ones
hg init r
cd r
hg graft --abort -U
hg graft --stop -D

## a changeset without a description is grafted through the editor
hg init r
cd r
printf '1\n' > a
hg commit -qAm 0
printf '1\n' > b
hg commit -Am ' '
hg update -qC 0
printf '1\n' > c
hg commit -qAm 2
HGEDITOR=cat hg graft 1
