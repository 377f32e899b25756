## an amend takes the checked-out pins, and missing files make a subrepository unclean
hg init r
cd r
hg init s
printf 'x\n' > s/x
hg -R s commit -Am 0
printf 's = s\n' > .hgsub
hg commit -Am 0
printf 'y\n' > s/x
hg commit --amend -m 0
hg commit --amend -m 0 --config ui.commitsubrepos=1
hg -R s commit -m 1
hg commit --amend -m 0
rm -rf s/x
hg identify
hg summary
hg backout 0
hg update --check .
hg add --config subrepos.allowed=no
hg revert -a
printf 'n\n' > s/n
hg commit -Am 1 s/n
hg commit -SAm 1 s/n
hg status -S

## subrepositories merge before the files do, and name their files from their own root
hg init r
cd r
hg init s
hg init s/n
printf 'x\n' > s/x
printf 'z\n' > s/n/z
printf 'n = n\n' > s/.hgsub
printf 's = s\n' > .hgsub
printf 'a\n' > a
hg add .hgsub
hg -R s add s/.hgsub
hg commit -SAm 0
printf 'one\n' > s/x
printf 'one\n' > s/n/z
printf 'one\n' > a
hg commit -Sm 1
hg update 0
printf 'two\n' > s/x
printf 'two\n' > s/n/z
printf 'two\n' > a
hg update --merge 1
hg update -C 0
printf 'two\n' > s/x
printf 'two\n' > s/n/z
printf 'two\n' > a
hg commit -Sm 2
hg merge
hg update -C .
hg clone . ../copy
cd ../copy
printf 't = t\n' >> .hgsub
hg status -S
hg commit -m 3
hg outgoing -S
hg incoming -S
rm -rf s
hg status -S
hg update -C 1
hg archive -S ../out
hg files -S
hg remove .hgsub
hg commit -m 4
hg update 1
hg verify

## adding .hgsub makes no subrepository yet
hg init r
cd r
printf 's = s\n' > .hgsub
hg add .hgsub
hg init s
printf 's = s\nt = t\n' > .hgsub
hg add .hgsub

## without --subrepos, add and forget take only named files inside, and diff follows a name
hg init r
cd r
printf 'a\n' > a
hg commit -Am0
hg init s
mkdir -p s
printf 'x\n' > s/x
hg -R s commit -Am0
printf 's = s\n' > .hgsub
hg commit -Am1
mkdir -p s
printf 'u\n' > s/u
hg add s
hg add s/u
hg forget s
hg forget -n s/x
printf '2\n' >> s/x
hg diff s/x
hg diff -S --reverse
hg status -S --rev 1 --rev 0
hg remove -A s s/y
hg log s/x

## a fileset is asked inside a subrepository only with --subrepos
hg init r
cd r
printf 'a\n' > a
hg commit -Am0
hg init s
mkdir -p s
printf 'x\n' > s/x
hg -R s commit -Am0
printf 's = s\n' > .hgsub
hg commit -Am1
printf '2\n' >> s/x
hg files s -I 'set:modified()'
hg status -S 'set:modified()'
hg debugfileset 'not a'

## a revert takes a subrepository whole, also in a backout
hg init r
cd r
printf 'a\n' > a
hg commit -Am0
hg init s
mkdir -p s
printf 'x\n' > s/x
hg -R s commit -Am0
printf 's = s\n' > .hgsub
hg commit -Am1
printf '2\n' >> s/x
hg revert s/x
hg revert -n -r0 s
hg commit -Sm2
hg backout . -m3
printf '3\n' >> s/x
hg revert s

## a broken .hgsub or .hgsubstate stops every look at the working folder
hg init r
cd r
printf 'a\n' > a
hg commit -Am0
hg init s
mkdir -p s
printf 'x\n' > s/x
hg -R s commit -Am0
printf 's = s\n' > .hgsub
hg commit -Am1
printf 'garbage\n' >> .hgsubstate
hg status
printf '\n' > .hgsubstate
printf 'broken\n' >> .hgsub
hg diff
hg log -q a
printf 'v = [odd]v\n' > .hgsub
hg add

## an amend that removes .hgsub removes the pins too
hg init r
cd r
printf 'a\n' > a
hg commit -Am0
hg init s
mkdir -p s
printf 'x\n' > s/x
hg -R s commit -Am0
printf 's = s\n' > .hgsub
hg commit -Am1
hg remove .hgsub
hg commit --amend -m2
