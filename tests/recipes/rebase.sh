## A rebase that stops keeps its state, refuses other commands, and removes the saved message at its end
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > a
hg commit -qAm c
hg bookmark m
hg update -qC 0
printf 'd\n' > a
hg commit -qAm d
hg update -qC m
hg rebase -d 3
hg rebase -d 3
hg summary
hg abort
hg rebase -d 3
hg resolve -at :other
hg continue

## A trial runs in memory, and leaves nothing behind
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > a
hg commit -qAm c
hg update -qC 0
printf 'd\n' > a
hg commit -qAm d
hg update -qC 2
hg rebase -d 3 -n
hg rebase -d 3 -n -t :prompt
hg rebase -d 3 -n -t :union --collapse
hg rebase -d 1 -n
printf 'n\n' | hg rebase -d 3 --confirm -t :other --config ui.interactive=1
hg rebase -d 3 --confirm -t :other -T json

## A rebase in memory spares uncommitted changes, and moves to the working directory at a conflict
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > a
hg commit -qAm c
hg update -qC 0
printf 'd\n' > a
hg commit -qAm d
printf '[rebase]\nexperimental.inmemory = 1\n' >> ../rc
printf 'dirty\n' > d
printf 'untracked\n' > b
hg add d
hg rebase -s 1 -d 3
hg revert -a
rm -rf b
hg rebase -s 1 -d 3 --collapse -m x
hg rebase -a
hg rebase -s 1 -d 3 -t :prompt
hg rebase -a
hg rebase -s 1 -d 3 -t :union --collapse

## A rebase in memory carries renames, modes, branches and merges
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
hg mv a d/moved
chmod 755 b
hg branch -q side
hg commit -qAm moved
hg update -qC 1
printf 'c\n' > c
hg commit -qAm c
hg merge -q 2
hg commit -qAm merge
hg update -qC 0
printf 'changed\n' > a
hg commit -qAm changed
hg rebase -s 1 -d 5 --keepbranches --config rebase.experimental.inmemory=1
hg status --rev 1 --rev tip -C

## One transaction keeps its work at a conflict, and none of it at a failure
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > a
hg commit -qAm c
hg update -qC 0
printf 'd\n' > a
hg commit -qAm d
printf '[rebase]\nsingletransaction = 1\n' >> ../rc
hg rebase -s 1 -d 3
hg rebase -a
hg rebase -s 1 -d 3 -t :other --config 'hooks.precommit=grep -qv c a'
hg summary
hg rebase -c -t :other

## A collapse keeps the first line of its message past a conflict
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > a
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
hg update -qC 0
printf 'd\n' > a
hg commit -qAm d
hg rebase -s 1 -d 3 --collapse -m $'one\n\ntwo'
hg rebase --stop
hg resolve -at :other
hg rebase -c

## Options and settings of rebase are checked in hg's order
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
hg rebase -i
hg rebase -n -m x
hg rebase -s 1
hg rebase -r 1
hg rebase --auto-orphans . -k
hg rebase -r 2 -d 1 --config rewrite.empty-successor=wrong
hg rebase -s 0 -d null
hg rebase -D -r 2 -d 0 --config rebase.store-source=0 --config rewrite.update-timestamp=1 -T '{'

## Hashes in descriptions follow the rebase
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm 'after 6d74da1e0ff0 and a545a63e'
hg update -qC 0
printf 'd\n' > d
hg commit -qAm d
hg rebase -s 1 -d 3 -k
hg rebase -s 1 -d 3 --config experimental.evolution=all

## A rebase onto a divergent bookmark settles it
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
hg bookmark -i m@far
hg update -qC 0
printf 'c\n' > c
hg commit -qAm c
hg bookmark m
hg rebase -k
hg bookmarks
hg rebase -r 2 -d 1

## Applied patches are written anew, and those that became empty leave the series
printf '[extensions]\nmq =\n' >> rc
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
hg update -qC 0
printf 'b\n' > b
hg add b
hg qnew same
hg mv a c
hg qnew -g -m moving moved
hg qguard +g
hg rebase -r 1 -d 3
hg rebase -s 2 -d 1
hg qseries -v

## Merges, closed heads and named branches
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
hg branch -q side
printf 'b\n' > b
hg commit -qAm b
hg commit --close-branch -m closed
hg update -qC 0
printf 'c\n' > c
hg commit -qAm c
printf 'd\n' > d
hg commit -qAm d
hg merge -q 1
hg commit -qAm merge
printf 'e\n' > e
hg commit -qAm e
hg rebase -s 3 -d 2 -k
hg rebase -r 1+5+6 -d 4 --collapse --keepbranches -k
hg rebase -r 5 -d 0 -k
hg rebase -r 4:6 -d 0 --collapse -k
hg rebase -r 4:6 -d 'max(ALLSRC^ - ALLSRC)^'

## A state that names a stripped changeset can only be aborted
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > a
hg commit -qAm c
hg update -qC 0
printf 'd\n' > a
hg commit -qAm d
hg rebase -s 1 -d 3
hg debugstrip -f 4
hg summary
hg rebase -c
hg rebase --stop
hg rebase -a

## Pulling with a rebase updates if nothing is to move
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
hg clone -q . ../far
cd ../far
printf 'b\n' > b
hg commit -qAm b
cd ../r
hg pull --rebase ../far
cd ../far
printf 'c\n' > c
hg commit -qAm c
cd ../r
printf 'd\n' > d
hg commit -qAm d
hg bookmark m
hg pull --rebase -u ../far
hg bookmark -i
cd ../far
printf 'e\n' > d
hg commit -qAm e
cd ../r
hg pull --rebase ../far

## In memory, a file and a folder cannot take each other's place
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf '[rebase]\nexperimental.inmemory = 1\n' >> ../rc
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
hg update -qC 0
mkdir -p b
printf 'c\n' > b/c
hg commit -qAm c
hg rebase -s 1 -d 2 -n
hg rebase -a
hg rebase -s 2 -d 1
hg rebase -a
hg update -qC 0
ln -sT a b
hg commit -qAm link
hg rebase -r 2 -d 3

## A stop names the changeset that is gone, and wrong settings and destinations are refused in hg's order
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > a
hg commit -qAm b
printf 'd\n' > d
hg commit -qAm d
hg update -qC 0
printf 'e\n' > a
hg commit -qAm e
hg rebase -r 1 -d 'wdir()'
hg rebase -b null -d 1
hg rebase -a --config rewrite.backup-bundle=x
hg rebase -s 1 -d 3
hg debugstrip 2
hg rebase --stop

## A rebase needs its saved message to go on, and its backup is a bundle of version 2 in any store
printf '[format]\nusegeneraldelta = 0\nsparse-revlog = 0\n' >> rc
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > a
hg commit -qAm b
hg update -qC 0
printf 'd\n' > a
hg commit -qAm d
hg rebase -s 1 -d 2
hg resolve -m
mv -T .hg/last-message.txt ../message
hg rebase -c
mv -T ../message .hg/last-message.txt
hg rebase -c

## Hooks are told of pending changes in one transaction, and in a strip only of what it adds again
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
printf '[hooks]\npreupdate = echo update ${HG_PENDING:+pending}\n' >> ../rc
printf '[hooks]\npretxnchangegroup = echo added ${HG_PENDING:+pending}\n' >> ../rc
printf '[hooks]\npretxnclose = echo $HG_TXNNAME ${HG_PENDING:+pending}\n' >> ../rc
hg rebase -s 1 -d 2 -n
hg rebase -s 1 -d 2 --config rebase.singletransaction=1

## A rewrite may archive the old changesets
printf '[format]\nexp-archived-phase = 1\n[experimental]\ncleanup-as-archived = 1\n' >> rc
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
hg update -qC 0
printf 'd\n' > d
hg commit -qAm d
hg rebase -s 1 -d 3
hg log -G -T '{rev} {desc|firstline} {phase} {bookmarks}\n' --hidden

## ALLSRC alone names one destination, and an empty description opens the editor
printf '[extensions]\nmq =\n' >> rc
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
hg qnew -m ' ' p
printf 'b\n' > b
hg add b
hg qrefresh -m ' '
hg update -qC 0
printf 'c\n' > c
hg commit -qAm c
hg rebase -s 1 -d 'min(ALLSRC)^^'
hg rebase -s 1 -d 2

## Where one new parent of a merge includes the other, the base is on the side of that other
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
hg debugbuilddag -n '+1:root +1 +1:side *root +1:target <side /target'
hg rebase -r 2+5 -d 4 -k
hg rebase -a
hg rebase -r 1+2+5 -d 4

## A confirmed rebase that fails at its end is taken back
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
HGEDITOR=false hg rebase -s 1 -d 2 --confirm --collapse
hg summary
