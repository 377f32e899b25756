## with a check of paths, a file that clashes with a folder gets another name
hg init r
cd r
printf '[experimental]\nmerge.checkpathconflicts = true\n' >> .hg/hgrc
printf 'base\n' > base
hg commit -qAm base
printf 'file\n' > a
printf 'early\n' > 0
hg commit -qAm file
hg update -q 0
mkdir -p a
printf 'inner\n' > a/b
printf 'early\n' > 1
hg commit -qAm folder
hg merge -v 1
hg debugmergestate
hg resolve -l
hg resolve -a
hg update -qC 1
hg purge --no-confirm
hg merge -v 2
hg resolve -m
hg commit -m merged

## the merge state and the copies between changesets can be looked at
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
hg mv g h
printf 'new\n' > n
hg commit -qAm renamed
hg debugpathcopies 1 3
hg debugpathcopies 3 1 f
hg debugmergestate -v
hg merge -t :fail
hg debugmergestate -v
hg debugmergestate -T json

## resolve asks about each way of taking all files, and advises a commit when verbose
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
hg merge -t :fail
printf 'n\n' | hg resolve -la --config commands.resolve.confirm=1 --config ui.interactive=1
printf 'y\ny\n' | hg resolve -mav --config commands.resolve.confirm=1 --config ui.interactive=1

## a deleted file that is taken a second time counts as merged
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
hg remove f
hg commit -m removed
hg merge -t :fail
hg resolve -a -t :other
hg commit -m merged

## of several bases, the one that finds most renames of deleted files is heard, and bids give their reasons
hg init r
cd r
printf 'a\n' > a
printf 'b\n' > b
hg commit -qAm base
hg mv a moved
printf 'one\n' > b
hg commit -qm one
hg update -q 0
printf 'two\n' > b
printf 'c\n' > c
hg commit -qAm two
hg merge -q -t :local 1
printf 'left\n' > n
hg commit -qAm left
hg update -q 1
hg merge -q -t :local 2
hg remove moved
printf 'right\n' > n
hg commit -qAm right
hg merge -v -t :local

## merges follow no renames if copy tracing is off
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
hg mv g h
hg commit -m renamed
hg merge -t :other --config experimental.copytrace=off

## a merge into the null revision can be aborted
hg init r
cd r
printf '1\n' > a
hg commit -qAm 0
hg update -qC null
hg branch fresh
hg merge 0
hg merge --abort

## heuristics find the renames that keep a file's name or its folder
hg init r
cd r
printf '[experimental]\ncopytrace = heuristics\n' >> .hg/hgrc
mkdir -p d
printf '1\n' > d/near
printf '2\n' > d/named
printf '3\n' > d/far
printf '4\n' > theirs
hg commit -qAm 0
hg rename d/near d/nearer
hg rename d/named named
hg rename d/far away
printf 'x\n' >> theirs
hg commit -qAm 1
hg update -qC 0
printf 'x\n' >> d/near
printf 'x\n' >> d/named
printf 'x\n' >> d/far
hg rename theirs moved
hg commit -qAm 2
hg update -qC 1
hg merge 2
hg update -qC 1
hg merge 2 --config experimental.copytrace.sourcecommitlimit=2
hg phase -p 0
hg update -qC 1
hg merge 2 --config experimental.copytrace.movecandidateslimit=1
