## large files come and go with the commands for files
printf '[extensions]\nlargefiles =\n' > rc
hg init r
cd r
mkdir -p d
printf 'one\n' > big
printf 'two\n' > d/big
printf 'n\n' > n
printf 'z\n' > z
hg add --large big d -v
hg add --large big
hg add big
hg add
hg status -A
hg commit -vm 0
printf 'more\n' >> big
hg remove big
hg remove -A big d/big
hg remove -v d n
hg status -A
hg revert -av
hg status
hg forget -v big n
hg status
hg add big
hg status
hg revert -a
rm -rf d/big
hg addremove
hg update -C -v
printf 'more\n' >> big
hg commit -m x .hglf/big
hg commit -m 1 big
hg copy -v big c
hg rename -v d e
hg status -C
hg rename missing x
rm -rf c
hg status -C
hg revert -a
hg summary --large
hg verify --large
hg verify --lfa --lfc
hg cat big -r 0
hg files big
hg log -q big
hg update 0
hg rollback -f
hg status

## large files travel on demand
printf '[extensions]\nlargefiles =\n' > rc
hg init r
cd r
printf 'one\n' > big
hg add --large big
hg commit -m 0
printf 'two\n' > big
hg commit -m 1
cd ..
rm -rf .cache
hg clone r a --all-largefiles -v
rm -rf .cache
hg clone -U r b
cd b
hg verify --large --lfa
hg lfpull
hg lfpull -r 0 -v
hg cat -r 1 big
hg update
printf 'three\n' > big
printf 'three\n' > other
hg add --large other
hg commit -m 2
hg outgoing --large -q
hg outgoing --large -T '{rev}\n'
hg summary --large
hg push -v
hg outgoing --large
hg summary --large
cd ../a
rm -rf ../.cache
hg pull --lfrev 'pulled()'
hg pull --all-largefiles
hg log -r 'pulled()'
hg push --lfrev 0
hg debuglfput big
cd ..
rm -rf .cache
rm -rf r/.hg/largefiles
hg clone r c
hg -R c status
hg -R c verify --large --lfa
hg -R c cat c/big
hg -R c archive out
hg -R c lfpull -r 0
hg -R r update -C 0
hg -R r verify --large
hg -R r cat -r 1 r/big
hg clone r e --all-largefiles
hg init f
hg -R c push -r 0 f
hg -R r summary --large
hg lfconvert --to-normal b plain
hg -R plain log -v
hg lfconvert -s 1 plain large big
hg -R large log -v
hg lfconvert -s 0.000001 plain all
hg lfconvert plain again
hg lfconvert -s x plain third

## commit --addremove drops a missing large file, and a stand-in can be shown by its name
printf '[extensions]\nlargefiles =\n' > rc
hg init r
cd r
mkdir -p d
printf 'one\n' > d/big
printf 'two\n' > big
hg add --large
hg commit -m 0
hg cat .hglf/big
hg commit -m 1 d
rm -rf big
printf 'n\n' > n
hg commit -Am 1
hg status -A
hg update 0
printf 'three\n' > big
hg commit -m 2
hg merge
hg status

## patterns that choose no large file show stand-ins as ordinary files
printf '[extensions]\nlargefiles=\n' >> rc
hg init r
cd r
printf 'b\n' > big
mkdir -p d
printf 'c\n' > d/big
mkdir -p d
printf 'n\n' > d/n
hg add --large big d/big
hg commit -Am0
printf '1\n' >> big
hg status -A .hglf
hg remove .hglf/big
hg commit -m1 .hglf
hg revert
hg commit -m1 -X big
hg log -q -I big
hg archive -X big ../out
hg add --normal

## large files are copied after the ordinary ones, into the folder that those have made
printf '[extensions]\nlargefiles=\n' >> rc
hg init r
cd r
printf 'b\n' > big
mkdir -p d
printf 'c\n' > d/big
mkdir -p d
printf 'n\n' > d/n
hg add --large big d/big
hg commit -Am0
hg copy d e
hg copy .hglf/big k
hg remove big
rm -rf d/big
hg status -C

## lfconvert --to-normal carries bookmarks, phases and the hashes in descriptions
printf '[extensions]\nlargefiles=\n' >> rc
hg init r
cd r
printf 'b\n' > big
mkdir -p d
printf 'c\n' > d/big
mkdir -p d
printf 'n\n' > d/n
hg add --large big d/big
hg commit -Am0
hg tag t
hg bookmark b
printf '1\n' >> big
hg commit -sm2
hg lfconvert --to-normal . ../n
hg lfconvert -s 0.000001 ../n ../m
