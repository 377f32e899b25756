## kwdemo commits to a repository of its own
printf '[extensions]\nkeyword =\n' > rc
hg kwdemo
hg kwdemo -q 'A={desc}{branch}{rev}'
hg kwdemo -d --config keywordmaps.A=x --config keywordset.svn=1
hg init r
cd r
hg kwfiles

## keywords expand on checkout and commit, and stay bare in copies and merges
printf '[extensions]\nkeyword =\n[keyword]\n** =\n' > rc
hg init r
cd r
printf '$Id$\n1\n2\n3\n4\n5\n' > a
printf '$Revision$\n' > b
hg commit -Avm 0
hg copy -v b c
hg commit -m 1
hg rollback
hg commit -m 1
printf '$Id$\n1\n2\n3\n4\nfive\n' > a
hg commit -m 2
hg kwshrink -v
hg kwexpand -v missing a
hg update 0
printf '$Id: stale $\n1\n2\nthree\n4\n5\n' > a
hg diff --nodates
hg commit -m 3
hg merge
hg commit -m 4
hg revert -r 0 a
hg cat -r 'wdir()' a
hg commit --amend -m 5
hg update 0
printf 'more\n' >> a
hg update 1
hg update 3

## a pattern that matches a folder chooses its files, and kwfiles marks a missing one
printf '[extensions]\nkeyword=\n[keyword]\n*=\n' >> rc
hg init r
cd r
mkdir -p d
printf '$Id$\n' > d/a
printf 'b\n' > b
hg commit -Am0
rm -rf b
hg kwfiles -A
