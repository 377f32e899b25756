## a file in place of a folder, or a folder in place of a file, stops an update where it is met
hg init r
cd r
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
hg purge --no-confirm
hg update -qC 0
printf 'untracked\n' > a
hg update -v 2
hg merge 1
hg purge --no-confirm
mkdir -p a/empty
hg update -v 1

## with a check of paths, untracked files and folders in the way are refused or backed up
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
hg update -q 0
printf 'untracked\n' > a
hg update 2
hg update 2 --config merge.checkunknown=warn
hg update -q 0
hg purge --no-confirm
mkdir -p a
printf 'untracked\n' > a/z
hg update 1
hg update 1 --config merge.checkunknown=warn

## with a check of paths, an added file makes way for a folder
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
hg update -q 0
printf 'added\n' > a
hg add a
hg update 2 --config commands.update.check=noconflict
hg update -v 2

## an update says when it removes the current folder
hg init r
cd r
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
cd a
hg update 0

## an update to the working directory changes nothing
hg init r
cd r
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
hg update 'wdir()'

## an update to a hidden changeset says what became of it
hg init r
cd r
printf '[experimental]\nevolution = all\n' >> .hg/hgrc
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
hg commit --amend -m amended
hg update --hidden 2
hg update --hidden 2

## divergent bookmarks are counted if they are elsewhere than the active one
hg init r
cd r
hg debugbuilddag '+4<2+3'
hg update 6
hg bookmark m
hg bookmark -r 6 m@1
hg bookmark -r 3 m@2
hg bookmark -r 3 m@3
hg update
hg update m@2
hg update

## an update says when it follows the active bookmark
hg init r
cd r
hg debugbuilddag '+3'
hg bookmark -r 0 m
hg update m
hg debugsetparents 1
hg update

## a new branch name keeps an update from crossing branches
hg init r
cd r
hg debugbuilddag '+2<2+1'
hg update -qC 1
hg branch fresh
hg update 2
hg update 0

## a copy that replaced a file is merged with its source
hg init r
cd r
printf '1\n2\n3\n' > a
printf 'x\n' > b
hg commit -qAm 0
printf '1\n2\n4\n' > a
printf 'y\n' > b
hg commit -qAm 1
hg update -qC 0
hg rename -f a b
hg update 1
hg status -C

## a folder in the place of a removed file is left alone
hg init r
cd r
printf '1\n' > a
hg commit -qAm 0
printf '1\n' > d
hg commit -qAm 1
hg remove d
mkdir -p d
printf '1\n' > d/x
hg update -C 0

## an update leaves an obsolete head for its successor or its nearest ancestor, and an obsolete parent for its child
printf '[experimental]\nevolution = all\n' >> rc
hg init r
cd r
hg debugbuilddag '+4'
hg update -qC 1
hg commit --amend -m new
hg update -qC 1
hg update
hg debugobsolete 2dc09a01254db841290af0538aa52f6f52c776e3
hg bookmark mark
hg update
hg bookmarks
