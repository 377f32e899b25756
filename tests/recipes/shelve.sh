## Shelving leaves the last transaction for rollback
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'x\n' > a
hg shelve --date '5 0'
printf 'y\n' > b
hg unshelve --config 'hooks.pretxncommit=echo $HG_NODE'
hg rollback

## With the internal phase, temporary changesets stay hidden
printf '[format]\nuse-internal-phase = 1\n' >> rc
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'x\n' > a
hg shelve --date '5 0'
printf 'y\n' > a
hg unshelve
hg log -G
hg resolve -at :other
hg continue
hg shelve --config shelve.store=strip
hg shelve --config shelve.store=wrong
hg unshelve
hg shelve --config shelve.store=wrong

## The changes that unshelve -i leaves out stay on the shelf
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'x\n' > a
printf 'y\n' > b
printf '[ui]\ninteractive = 1\n' >> ../rc
hg shelve
hg unshelve -ik
printf 'y\ny\nn\n' | hg unshelve -i
printf 'y\ny\n' | hg unshelve -i
hg shelve
printf 'z\n' > a
hg unshelve -i
hg resolve -at :other
hg unshelve -ci
printf 'n\ny\ny\n' | hg unshelve -c

## Unknown files, a new branch and the active bookmark
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
hg bookmark m/n
hg branch -q side
printf 'u\n' > u
printf 'x\n' > a
hg shelve -uk -n kept
hg shelve a
hg shelve
hg unshelve
hg revert -aC
hg shelve -u
printf 'y\n' > a
hg commit -qAm y
hg unshelve kept
hg resolve -at :other
hg unshelve -c -t :local --no-keep

## A listing counts and paints the stored patch
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
hg mv a c
printf 'x\n' > b
printf '\0' > binary
hg shelve -A --config diff.unified=0 --config diff.showfunc=1
hg shelve --stat
hg shelve -p --color always
hg shelve -p --stat
hg shelve -li
hg shelve -d default missing

## Aborting clears the state even if the parents have changed
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'x\n' > a
hg shelve
printf 'y\n' > a
hg commit -qAm y
hg unshelve
hg debugsetparents 0
hg unshelve -c
hg unshelve -a

## A state of an unknown version, or a damaged one, is refused
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf '3\nname=x\n' > .hg/shelvedstate
hg unshelve -c
printf 'x\n' > .hg/shelvedstate
hg unshelve -c
hg unshelve -a

## A shelf without the file that names its changeset, among other files
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'x\n' > a
hg shelve
rm -rf .hg/shelved/default.shelve
printf 'junk\n' > .hg/shelved/junk
printf 'junk\n' > .hg/shelved/lone.patch
printf 'b\n' > b
hg commit -qAm b
hg shelve -l
hg unshelve -k
hg unshelve lone
hg shelve -d lone
hg shelve --cleanup

## Shelving over applied patches, and in an empty repository
printf '[extensions]\nmq =\n' >> rc
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg shelve -A
hg unshelve
hg commit -qAm a
printf 'x\n' > a
hg shelve
printf 'b\n' > b
hg add b
hg qnew p
hg unshelve

## A shelf whose changeset is in the repository needs no other file
printf '[format]\nuse-internal-phase = 1\n' >> rc
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'x\n' > a
hg shelve
rm -rf .hg/shelved/default.hg
rm -rf .hg/shelved/default.patch
hg shelve -p
hg unshelve --date unused
## abort and continue say what to use in their place
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
hg update -qC 0
printf 'c\n' > c
hg commit -qAm c
hg merge -q
hg continue
hg abort
hg bisect -g 0
hg abort
hg continue


## The chosen changes of unshelve -i take the given date
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'a2\n' > a
printf 'b2\n' > b
hg shelve
printf 'y\ny\nn\n' | hg unshelve -i --date '5 0' --config ui.interactive=1

## The search for unknown files warns of a name that is not there
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'u\n' > u
hg shelve -u nothing u

## With --addremove, new and missing files are among the changes to choose
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'n\n' > n
rm -rf a
hg shelve -Ai
printf 'n\ny\ny\n' | hg shelve -Ai --config ui.interactive=1
