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
