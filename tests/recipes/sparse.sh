## a sparse checkout refuses a patch that renames a file out of it
printf '[extensions]\nsparse =\n' > rc
hg init r
cd r
mkdir -p d
printf 'a\n' > a
printf 'e\n' > d/e
printf '[include]\nd\n' > p
hg commit -Am 0
hg debugsparse -X b
printf 'diff --git a/a b/b\nrename from a\nrename to b\n' > ../patch
hg import ../patch -m 1
hg status -A

## sparse rules change together, and outlast a missing profile and a rollback
printf '[extensions]\nsparse =\n' > rc
hg init r
cd r
mkdir -p d
printf 'a\n' > a
printf 'e\n' > d/e
printf '[include]\nd\n' > p
hg commit -Am 0
hg debugsparse --import-rules missing
hg debugsparse --enable-profile p --disable-profile p
hg debugsparse --reset
hg debugsparse -I a -X p
hg debugsparse --delete a -I d
hg debugsparse --delete d -I d -X d
hg debugsparse --reset -I a
hg debugsparse --reset
hg debugsparse --enable-profile none
hg status
hg log -q
hg debugsparse --reset
hg debugsparse -I d
printf 'f\n' > d/e
hg commit -m 1
hg rollback
hg status -A
hg archive ../out
hg commit -m 1
hg update 0
hg rollback -f
printf 'n\n' > n
hg add -s n
hg debugsparse

## a missing profile is warned of each time that it is read
printf '[extensions]\nsparse=\n' >> rc
hg init r
cd r
printf '1\n' > a
hg commit -qAm 0
printf '2\n' > a
hg commit -qAm 1
hg debugsparse --enable-profile missing
hg update null
hg update 1
hg update 1
printf '3\n' > a
hg shelve

## a clean update replaces a forgotten file without a backup
printf '[extensions]\nsparse=\n' >> rc
hg init r
cd r
printf '1\n' > a
hg commit -qAm 0
printf '2\n' > a
hg commit -qAm 1
hg debugsparse -X other
hg forget a
hg update -C 0

## a change of rules forgets a merge that has no open conflicts
printf '[extensions]\nsparse=\n' >> rc
hg init r
cd r
printf '1\n' > a
hg commit -qAm 0
printf '2\n' > a
hg commit -qAm 1
hg update -qC 0
printf '1\n' > b
hg commit -qAm 2
hg merge
hg debugsparse -X other

## a clone of an empty repository keeps its rules
printf '[extensions]\nsparse=\n' >> rc
hg init r
hg clone --exclude d r copy

## rules are written only when they change
printf '[extensions]\nsparse=\n' >> rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
printf '[exclude]\nb\n' > profile
hg commit -qAm 0
hg debugsparse --refresh
hg debugsparse --clear-rules
hg debugsparse --enable-profile profile
hg debugsparse --import-rules profile -v

## a revert passes over the files that are left out
printf '[extensions]\nsparse=\n' >> rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm 0
hg debugsparse -X b
hg revert b
printf '2\n' > b
hg revert b
hg debugrebuilddirstate

## a change of rules may remove the current folder
printf '[extensions]\nsparse=\n' >> rc
hg init r
cd r
mkdir -p d
printf '1\n' > d/a
hg debugsparse --enable-profile missing
hg commit -Am 0
cd d
hg debugsparse -X a

## without the requirement the rules lie idle
printf '[extensions]\nsparse=\n' >> rc
hg init r
cd r
printf '1\n' > a
hg commit -qAm 0
hg debugsparse -X other
hg debugsparse --reset -X new
printf '1\n' > new
hg status

## a clone takes its rules as they are given
printf '[extensions]\nsparse=\n' >> rc
hg init r
hg clone --include ../d/./e r copy

## in a merge, a parent without patterns leaves the choice to the other
printf '[extensions]\nsparse=\n' >> rc
hg init r
cd r
printf '1\n' > a
hg commit -qAm 0
printf '[exclude]\nb\n' > profile
printf '1\n' > b
hg commit -qAm 1
hg update -qC 0
printf '2\n' > a
hg commit -qAm 2
hg debugsparse --enable-profile profile
hg merge
hg status
