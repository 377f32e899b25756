## a failed commit -A leaves the tracked files as they were
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
printf 'n\n' > n
rm -rf b
HGEDITOR=false hg commit -A
hg commit -Am x --config hooks.precommit=false
HGEDITOR=cat hg commit -A
hg status

## commit checks its options, and a folder needs a change
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
printf 'x\n' >> a
hg commit --amend -S -d bad
hg commit -i -d bad
hg commit -m x path:.
hg commit -m x d

## a closed branch can be closed again by a commit with changes
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
hg commit --close-branch -m1
hg commit --close-branch -m2
printf 'x\n' >> a
hg commit --close-branch -m3
hg commit --amend -m4

## a commit keeps the record of a copy that it leaves out
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
hg copy a k
hg rename a m
hg commit -m1 a m
hg status -C

## amend saves the message and opens the editor even if nothing changes
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
hg bookmark mark
HGEDITOR=cat hg commit --amend --config rewrite.update-timestamp=1
HGEDITOR=false hg commit --amend --no-edit
hg commit --amend -vm0 --config hooks.pretxnopen=true --config hooks.txnclose=true

## a template for the editor sees only what is committed
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
printf 'x\n' >> a
printf 'x\n' >> b
HGEDITOR=cat hg commit a --config 'committemplate.changeset={file_mods} {diff()}' -em x
HGEDITOR=cat hg commit --amend --config 'committemplate.changeset={file_mods} {p1rev} {diff()}'

## commit -i has its own context, and says with -v how it assembles files
printf '[ui]\ninteractive = 1\n' >> rc
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
printf 'x\n' >> a
hg rename b c
printf 'n\n' | hg record -m x a --config extensions.record= --config commands.commit.interactive.unified=0
printf 'e\n' | HGEDITOR=$'printf \047stray\\n\047 >>' hg commit -im x a
printf 'y\ny\ny\n' | hg commit -ivm x --config diff.unified=0

## revert -i leaves missing files, modes and binary content alone
printf '[ui]\ninteractive = 1\n' >> rc
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
printf '\000one' > bin
hg commit -qAm1
printf '\000two' > bin
printf 'x\n' >> a
rm -rf b
chmod 755 d/e
printf 'a\n' | hg revert -iv
printf 'x\n' >> a
printf 'y\ny\nd\n' | hg revert -iv --config experimental.revert.interactive.select-to-keep=1
printf 'y\ny\ny\ny\ny\n' | hg revert -iv -r 0

## revert moves a folder aside only for a file that is not tracked
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
rm -rf a
mkdir -p a
hg revert a
hg remove -A a
hg revert -v a
printf 'x\n' >> b
hg revert -v b --config ui.origbackuppath=../backups
hg revert -r 'wdir()' b a.orig

## add takes forgotten files back, unless they are folders now
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
hg forget a b
rm -rf b
mkdir -p b
hg add --config ui.portablefilenames=wrong
hg add

## a file in place of a folder does not stand for the folder's files
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
rm -rf d
printf 'x\n' > d
hg status d
hg forget d
hg remove d
hg remove d/e
hg rename d/e x
hg files -v

## files behind a symlink or in a nested repository are missing only to a search
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
hg init d/g
hg status
mv -T d moved
ln -sT moved d
hg status
hg status -mard
ln -sT nowhere dangling
hg forget dangling

## purge counts files even with --dirs, and reports missing names
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
printf 'u\n' > u
mkdir -p empty/inner
hg purge --dirs
hg purge --no-confirm -p missing empty
hg purge --no-confirm -p rootfilesin:empty

## files reports names that a changeset lacks, and repeats a name
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
hg files -r . missing a
hg files a a
printf 'x\n' >> a
hg manifest -r 'wdir()' -T '{hash} {path}\n'

## copy explains what is in its way
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
hg copy a b/x
hg copy -n --forget a
hg rename -A missing a
hg rename d ../outside
printf 'a\n' > c
hg commit -qAm1
hg copy a c
mkdir -p x/g
printf 'h\n' > x/h
printf 'h\n' > x/g/h
hg copy -A d/g x

## copy --at-rev rewrites the record of a changeset
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
printf 'a\n' > c
hg commit -qAm1
hg copy --at-rev . a c
hg copy -A --at-rev . d c
hg copy -A --at-rev . a d
hg copy -A --at-rev 0 a b
hg copy -qA --at-rev . a c
hg copy c k
hg copy -q --forget --at-rev . c b missing
hg status -C

## ignore patterns see the root, and only a first alternative floats
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
printf 'x\n' > d/g/new
mkdir -p d/include
printf 'x\n' > d/include/x.h
printf 'lib|g/\nglob:\nsubinclude:missing\nsyntax: glob\ninclude/*.h\n' > .hgignore
hg status
printf '^(?!d)\n' > .hgignore
hg status
printf '' > .hgignore
hg status rootfilesin:d/g
hg status -I include:missing

## archives have hg's bytes
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
printf 'x\n' > $'\303\251'
hg commit -qAm1 -d '0 0'
hg archive ../x.tar
hg archive ../x.zip
hg archive -t tgz -
hg archive -t uzip -
hg archive ../X.TAR --config 'experimental.archivemetatemplate={root} {rev}\n'
hg archive ../X.TAR -t tar

## debugrebuilddirstate --minimal keeps additions and removals
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
hg remove a
hg copy b c
hg debugrebuilddirstate --minimal
hg commit -qm1
hg debugsetparents 0
hg debugrebuilddirstate --minimal
hg debugdirstate --docket

## an archive without files is left unfinished
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
hg archive -I missing ../a.zip
hg archive -X '**/?' ../a.tar

## chosen changes get the line ends of patch.eol, and a copy of a new file is an addition
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
printf 'x\r\n' >> a
printf 'y\ny\n' | hg commit -im x --config ui.interactive=1 --config patch.eol=auto
printf 'new\n' > n
hg add n
hg copy n m --config ui.large-file-limit=1
hg forget -iy b --color debug

## in an ignored folder, a folder in a file's place is a modification
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
printf 'glob:d\n' > .hgignore
rm -rf d/e
mkdir -p d/e
hg status
hg status -mard
hg status d/e
hg addremove

## a file behind a loop of symlinks is missing
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > b
printf 'e\n' > d/e
printf 'h\n' > d/g/h
hg commit -qAm0
rm -rf d
ln -sT d d
hg status -mard
hg status
hg status d
hg commit -m x
hg remove -A

## a partial amend takes all copy sources from the working directory
hg init r
cd r
printf 'a\n' > a
printf 'b\n' > b
hg commit -qAm 0
hg cp a c
hg ci -m1
hg cp -f b c
printf 'x\n' >> b
hg ci --amend -m2 b
hg ci --amend -m3

## a lone fileset names the files that its patterns name
hg init r
cd r
printf 'ignored\n' > .hgignore
printf '' > ignored
hg commit -qAm first
hg debugwalk 'set:ignored or missing'
hg debugwalk 'set:missing or clean()'
hg status 'set:missing - clean()'
hg revert -I set:.hgignore
hg commit -m second set:path:ignored
hg add 'set:revs(0, ignored)'

## a pattern that names .hg finds nothing there
hg init r
cd r
printf 'a\n' > a
hg commit -qAm first
hg status -A path:.hg
hg purge --no-confirm path:.hg
hg cat -T json listfile:missing

## amend cannot close a branch that starts with the changeset, and a folder that was only added is not tracked
hg init r
cd r
hg branch -q stable
hg commit -m first
hg commit --amend --close-branch -m closed
mkdir -p d
printf 'a\n' > d/a
hg add -q
rm -rf d
hg commit -m second d

## annotate dates an uncommitted line by its file
hg init r
cd r
printf 'a\n' > a
hg commit -qAm first
printf 'b\n' >> a
hg annotate -r 'wdir()' -d a
hg annotate -r 'wdir()' -d -T json a

## remove, rename and revert's backups reach files behind a symlink inside the working folder
hg init r
cd r
mkdir -p d
printf 'a\n' > d/a
printf 'b\n' > d/b
printf 'c\n' > d/c
hg commit -qAm first
hg forget d/c
printf 'more\n' >> d/c
mv -T d moved
ln -sT moved d
hg remove -I d/a .
hg rename -I d/b . renamed
hg revert --all

## an edited change is applied like a patch, backwards if it is discarded
hg init r
cd r
printf '1\n2\n3\n4\n5\n6\n7\n8\n' > f
hg commit -qAm first
printf '1\n2\n3\nx\ny\n5\n6\n7\n8\n' > f
printf 'e\n' | HGEDITOR='sed -i /^+x/d' hg revert -i f --config ui.interactive=true
printf 'e\n' | HGEDITOR='sed -i "s/^+x/ x/"' hg revert -i f --config ui.interactive=true
printf 'e\n' | HGEDITOR='sed -i "s/^ 1/ one/"' hg commit -i -m second f --config ui.interactive=true

## reverting a copy to another changeset takes its record away
hg init r
cd r
printf 'a\n' > a
printf 'b\n' > b
hg commit -qAm first
hg remove b
hg commit -m second
hg copy a b
hg revert -r 0 b

## amend refuses ui.commitsubrepos, even without subrepositories
hg init r
cd r
hg commit --amend -m none --config ui.commitsubrepos=true --config ui.detailed-exit-code=true

## a folder in a file's place counts as executable
hg init r
cd r
printf 'a\n' > a
hg commit -qAm first
rm -rf a
mkdir -p a
hg files -v
hg remove --after -v 'set:exec()'

## a filter's pattern may not lead through a symlink
hg init r
cd r
printf 'a\n' > a
ln -sT nowhere d
hg commit -Am first --config 'encode.d/**=cat'

## purge counts and lists a folder once for each name that leads to it
hg init r
cd r
mkdir -p d/e
hg purge --confirm d d/e
hg purge --no-confirm --print d d

## copy --at-rev refuses a changeset whose files lie behind a symlink, and addremove reads its patterns first
hg init r
cd r
mkdir -p d
printf 'a\n' > d/a
hg commit -qAm first
mv -T d moved
ln -sT moved d
hg copy --forget --at-rev . missing
hg addremove -s x listfile:missing

## a missing name is reported each time, and another size shows a change without reading
hg init r
cd r
mkdir -p d
printf 'a\n' > d/a
hg commit -qAm first
hg forget missing missing
hg debugrebuilddirstate
mkdir -p d
printf 'more\n' >> d/a
hg init d
hg status -m

## the folder of diff --root is not inside itself
hg init r
cd r
mkdir -p d
printf 'a\n' > d/a
hg commit -qAm first
mkdir -p d
printf 'more\n' >> d/a
hg diff --root d d
hg diff --root d d/a
hg remove -f d/a
hg debugdirstate --no-nodates

## a bisection is named before a merge, unless it is skipped
hg init r
cd r
printf 'a\n' > a
hg commit -qAm first
printf 'one\n' > a
hg commit -m one
hg update -q 0
printf 'two\n' > a
hg commit -qm two
hg bisect -g 0
hg merge -q -t :local
hg status -v
hg status -v --config commands.status.skipstates=bisect
hg continue
