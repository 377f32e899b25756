## a patch's header gives its changeset a user, a date and a description, and a refresh rewrites it in its own style
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
hg qnew p -d '1000 0'
printf '2\n' > a
hg qrefresh -m work
hg qpop
printf 'From: ann\nDate: 1 0\nSubject: sub\n\nbody\n\n' > .hg/patches/p
hg qpush
hg qheader
hg qrefresh -u U -m new
hg qpop
printf 'before\nFrom: bo\n\n# HG changeset patch\n# User ann\n\n# odd\nbody\nDate: 2 0\n' > .hg/patches/p
hg qpush
hg qheader
hg qrefresh -u U -m new
hg qpop
printf '\n  body\n--- no diff\n\nIndex: a\n' > .hg/patches/p
hg qpush
hg qheader
hg qrefresh -u U -m new
hg qpop

## qnew, qrefresh and qfold take descriptions from the editor, and qrefresh -i keeps what is declined
printf '[extensions]\nmq =\nrecord =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
printf '2\n' > a
HGEDITOR='env | grep ^HGE; cat' hg qnew -e p
printf '2\n' > b
HGEDITOR='env | grep ^HGE; cat' hg qrefresh -e
HGEDITOR='env | grep ^HGE; cat' hg qrefresh -e -m '  new ' -u ann
hg status
hg qseries -v
hg revert -a
hg qpush
HGEDITOR=false hg qrefresh -e
hg revert -a
hg qpush
hg qnew -m ' ' s
hg log -r . -T '{desc|json}'
hg qrefresh -m ' '
hg log -r . -T '{desc|json}'
hg qrefresh -m $'\n two \n\n'
hg qnew -m '[mq]: t' t
hg qrefresh -m '[mq]: t'
HGEDITOR='printf "  x \n\n" >' hg qnew -e -d '1 0' u
HGEDITOR='printf "  x \n\n" >' hg qrefresh -e
HGEDITOR='printf "" >' hg qrefresh -e
hg qrefresh -d 2006-12-06
hg qrefresh -m x
hg log -r . -T '{date}'
hg qpop
hg qpush -l
hg qpop
HGEDITOR='env | grep ^HGE; cat' hg qfold -e u
printf '3\n' > a
hg qrecord z
hg qrefresh -i
printf 'y\ny\n' | hg qrecord --config ui.interactive=1 z
printf '4\n' > a
printf '4\n' > b
printf 'n\ny\ny\n' | hg qrefresh -i --config ui.interactive=1
hg status
printf 'n\n' | hg qrefresh -i --config ui.interactive=1
printf 'n\n' | hg qnew -i --config ui.interactive=1 series
printf 'n\n' | hg qnew -i --config ui.interactive=1 y

## a refresh leaves out unmatched and missing files, and keeps their copies
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
printf 'c\n' > c
printf 'd\n' > d
hg commit -qAm more
hg mv a a2
hg cp b b2
hg rm c
printf 'n\n' > n
printf 'x\n' > d
hg add n
hg qnew p
hg qrefresh d
hg qrefresh
hg mv a2 a3
rm -rf n
rm -rf d
hg qrefresh
hg qrefresh -X b2
hg qrefresh --config mq.git=no
hg qrefresh --config mq.git=keep
hg qrefresh missing
hg qpop -f
hg qpush -f
hg status -C
hg qrefresh -s b

## a refreshed patch removes missing files, and --short takes only the named and its own
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
printf '2\n' > a
printf 'n\n' > n
hg add n
hg qnew p -d '5 0'
rm -rf a
rm -rf b
rm -rf n
hg qrefresh -v
hg status
hg qrefresh -v
hg qdiff --root x

## qpush and qpop protect uncommitted changes
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
printf '2\n' > a
printf 'n\n' > n
hg add n
hg qnew p
printf '2\n' > b
hg qnew q
hg qnew r
hg qpop -a
hg qpush -a
hg status
rm -rf .hg/patches/r
hg qpush -a
hg qpop -a
printf 'x\n' > b
hg qpush -a --keep-changes
hg status
hg qpush -a -f -v
hg status
hg qpop -f -v
hg qpop -a
printf 'other\n' > n
hg qpush -v
hg qpop
hg qpush -f -v
hg qpop
hg revert -a
rm -rf a
hg qpush -f
hg qpop -f
hg revert -a
hg qpush -q
hg rm a
hg qpop --keep-changes
hg qpop -f
hg qpush
rm -rf n
hg qpop -f
hg qpush
rm -rf b
hg qpop -f
hg qpop --keep-changes

## patches keep renames, copies, modes, links and binary files
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
printf '\0bin' > bin
printf '' > empty
chmod 755 a
ln -sT a l
hg add
hg qnew p
hg qdiff
hg qpop
hg qpush -v
hg mv bin bin2
hg cp b c
printf '2\n' >> c
hg qnew q --config mq.git=no
hg qpop
hg qpush
hg status
hg mv a d
hg qrefresh -g
hg mv d e
hg cp e f
hg qrefresh
hg log -r . -vC
hg mv e a
hg qrefresh
hg qdiff --stat
hg qdiff --reverse -U1 f
hg rm f
hg qrefresh
hg qpop -a
hg qpush -av
hg qpop -v
hg qfold q -v
hg log -r . -vC
hg qfinish -av
hg qimport -r . -g -n x
hg qpop
hg qpush --config diff.git=1

## a patch that fails stays applied as far as it came
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
printf '2\n' > a
printf 'n\n' > n
hg add n
hg qnew p
hg rm b
hg qnew q
hg qpop -a
printf 'other\n' > n
hg qpush -a
hg status
hg qpop
hg rm a b
hg commit -m gone
rm -rf n
hg qpush -av
hg status
hg qpush
hg qpop -a
printf 'diff --git a/x b/y\nrename from x\nrename to y\n' > .hg/patches/p
hg qpush
hg qpop
printf 'diff --git a/k b/k\nnew file mode 100644\n--- /dev/null\n+++ b/k\n@@ -0,0 +1,1 @@\n+k\ndiff --git a/x b/y\ncopy from x\ncopy to y\n' > .hg/patches/p
hg qpush -v
hg status
hg qpop
printf -- '--- a/k\n+++ b/k\n@@ -0,0 +1,3 @@\n+k\n' > .hg/patches/p
hg qpush -v
hg qpop
printf -- '--- a/../k\n+++ b/../k\n@@ -0,0 +1,1 @@\n+k\n' > .hg/patches/p
hg qpush -v
hg qpop
printf 'junk\n--- a\n' > .hg/patches/p
hg qpush
hg qfold q
hg qpop
printf 'msg\r\n\r\n--- /dev/null\r\n+++ b/k\r\n@@ -0,0 +1,1 @@\r\n+k\r\n' > .hg/patches/p
hg qpush
hg qrefresh
hg qpop
hg qpush --config patch.eol=lf
hg qpop
hg qpush --config patch.eol=wrong

## qpush --exact and --move
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
hg qnew p
printf '2\n' > a
hg qnew q
hg qnew r --config mq.plain=1
hg qpop -a
printf '2\n' > b
hg commit -m other
hg qpush -e q
hg qpop -a
hg update -q tip
printf '3\n' > b
hg qpop -af
hg update -qC tip
hg qpush --move
hg qpush --move r
hg qpush --move r
hg qpop
hg qguard p +x
hg qpush --move p
hg qpush --move q
hg qpush --move -a
hg qpop -a
printf '# HG changeset patch\n# Parent 1234\n' > .hg/patches/q
printf '# HG changeset patch\n# Parent 1234567890123456789012345678901234567890\n' > .hg/patches/q

## a queue whose files were edited or whose changesets are gone
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
hg qnew p
hg qnew q
printf 'junk\n\n' >> .hg/patches/status
hg qapplied
hg status
hg log -r . -T '{tags}\n'
hg qpop
printf '+x\n\ny\n' > .hg/patches/guards
hg qselect
hg qseries
printf 'q\n' > .hg/patches/series
hg qtop
hg qapplied
hg qprev
hg qnext
hg qpush
hg qrefresh
hg qrename z
hg qfinish -a
hg qnew n
hg qnew o
printf 'n\nn\n' >> .hg/patches/series
hg qseries
hg status
hg summary
hg log -q
printf 'n\no\n' > .hg/patches/series
hg debugstrip . --config 'extensions.mq=!'
hg log -r tip
hg branches
hg qpop
hg qpush
hg qrefresh
hg qnew x
hg qseries -v
hg summary
hg qfinish -a
hg qpop -a

## wrong guards are refused, and comments stay in the series
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
hg qnew p
hg qselect +a
hg qselect -- -a
hg qselect 'a b'
hg qselect 'a#'
hg qselect ''
hg qguard p a
hg qguard p +
hg qguard p ++a
hg qguard -- -a '+b c'
printf 'a b\n\n#\n' > .hg/patches/guards
hg qselect
printf 'p #+a # note #-b#+c #+ #--x\n' > .hg/patches/series
hg qguard -l
hg qguard p +z
hg qrename q
hg qselect -sv

## a versioned queue tracks its patches, and real tags override the names of patches
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
hg qinit -c
hg qnew p
hg qnew sub/q
hg qnew r
hg qci -m1
hg qpop
hg qrename sub/q new/
hg status --mq -C
hg qrename p sub2/x
hg qrename sub2/x p
hg qdelete -k r
hg qseries -mv
hg qimport -e r
hg qdelete r
hg status --mq -C
hg qnew r
hg qfinish qbase
hg status --mq -C
hg tag -f qtip
hg tag r
hg tag -l qbase
hg tag -l .hg
hg qnew tip
hg qnew default
hg tags
hg log -r qtip -T '{tags}\n'
hg qclone . ../c -v
hg qclone -U . ../d
hg log -R ../d -q
hg -R ../c qseries -v
hg qqueue -c o
hg qqueue --rename z
hg qqueue --purge o
hg init --mq
hg init --mq ../none
hg init --mq ../c
hg root --mq
hg summary --mq
hg commit --amend -m x
hg import --bypass .hg/patches/r
hg backout -r .
hg shelve
hg graft 0
hg config --mq ui.x
hg qcommit -m 2 -v

## qimport, qrename and paths from a folder
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
mkdir -p d
printf '1\n' > d/f
hg add
cd d
hg qinit
hg qinit
hg qnew p f
hg qinit -c
hg status --mq
hg add --mq
hg add --mq series
hg revert --mq -a
hg qnew q
hg qdelete -r qbase
printf '2\n' > f
hg qrefresh .
hg qdiff .
hg qdiff --stat
printf '3\n' > f
hg qpop -fv
hg qnew z missing
hg qnew z ../a
hg qnew y f.orig
hg qnew x -I nothing
hg qnew w 'glob:*.zz'
hg qpop -a --config ui.origbackuppath=.hg/orig
printf 'diff\n' | hg qimport -
printf 'diff\n' | hg qimport - -n s
hg qimport ../a ../b -P
hg qimport ../a
hg qimport -f ../a
hg qimport -e a
hg qimport -e a -f
hg qimport -e a -n b
hg qimport -e a -n c
hg qimport -e nope
hg qimport f missing
hg qseries -vs
hg qseries -m
hg qimport -r 'none()'
hg qrename s sub/
hg qrename s sub/s
hg qrename sub/s t
hg qrename t sub
hg qrename f .
hg qdelete sub/t

## qpush --merge gives patches their saved changesets as second parents
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
hg mv a c
printf '2\n' >> b
printf 'n\n' > n
hg add n
hg qnew p
hg rm b
hg qnew q
chmod 755 n
hg qnew r
hg qsave -ec
hg update -q 0
printf 'x\n' > x
hg commit -Am other
hg qpush -ma
hg qrefresh
printf '3\n' > n
hg qrefresh
hg qdiff
hg qpop
hg qrefresh -m x
hg qpop
hg qrefresh
hg log -G -T '{rev} {files}'
hg strip qtip
hg qpop -a
hg qpop -a -n patches.1

## qpush --merge merges where a patch needs fuzz
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
printf '1\n2\n3\n4\n5\n6\n7\n' > b
hg commit -m more
printf '1\n2\n3\nx\n5\n6\n7\n' > b
hg qnew p
hg qsave -ec
hg update -q 1
printf 'o\n2\n3\n4\n5\n6\n7\n' > b
hg commit -Am other
hg qpush -ma
hg status
hg qapplied
hg parents -q

## qpush --merge puts the files back after a conflict
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
printf '2\n' > b
printf 'n\n' > n
hg add n
hg qnew p
hg qsave -ec
hg update -q 0
printf 'x\n' > b
hg commit -Am other
hg qpush -ma
hg status
hg qapplied
hg parents -q

## rebased patches are written anew, and skipped ones leave the series
printf '[extensions]\nmq =\nrebase =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
printf '2\n' > a
hg qnew p -m pm
printf '2\n' > b
hg qnew q -g
hg qnew e
hg qnew un
hg qpop
hg qguard q -- -x
hg qguard un +y
hg update -q 0
printf '2\n' > a
hg commit -m other
hg rebase -s tip -d qtip
hg rebase -s qbase -d tip --keep

## hooks see the transactions of the queue's commands
printf '[extensions]\nmq =\nrebase =\nrecord =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
printf '[hooks]\nprecommit = echo $HG_HOOKTYPE $HG_TXNNAME $HG_SOURCE $HG_URL $HG_BOOKMARK_MOVED/$HG_PHASES_MOVED $HG_BOOKMARK $HG_OLDNODE $HG_NODE $HG_OLDPHASE $HG_PHASE\ncommit = echo $HG_HOOKTYPE $HG_TXNNAME $HG_SOURCE $HG_URL $HG_BOOKMARK_MOVED/$HG_PHASES_MOVED $HG_BOOKMARK $HG_OLDNODE $HG_NODE $HG_OLDPHASE $HG_PHASE\npreupdate = echo $HG_HOOKTYPE $HG_TXNNAME $HG_SOURCE $HG_URL $HG_BOOKMARK_MOVED/$HG_PHASES_MOVED $HG_BOOKMARK $HG_OLDNODE $HG_NODE $HG_OLDPHASE $HG_PHASE\nupdate = echo $HG_HOOKTYPE $HG_TXNNAME $HG_SOURCE $HG_URL $HG_BOOKMARK_MOVED/$HG_PHASES_MOVED $HG_BOOKMARK $HG_OLDNODE $HG_NODE $HG_OLDPHASE $HG_PHASE\npretxnopen = echo $HG_HOOKTYPE $HG_TXNNAME $HG_SOURCE $HG_URL $HG_BOOKMARK_MOVED/$HG_PHASES_MOVED $HG_BOOKMARK $HG_OLDNODE $HG_NODE $HG_OLDPHASE $HG_PHASE\ntxnclose = echo $HG_HOOKTYPE $HG_TXNNAME $HG_SOURCE $HG_URL $HG_BOOKMARK_MOVED/$HG_PHASES_MOVED $HG_BOOKMARK $HG_OLDNODE $HG_NODE $HG_OLDPHASE $HG_PHASE\ntxnabort = echo $HG_HOOKTYPE $HG_TXNNAME $HG_SOURCE $HG_URL $HG_BOOKMARK_MOVED/$HG_PHASES_MOVED $HG_BOOKMARK $HG_OLDNODE $HG_NODE $HG_OLDPHASE $HG_PHASE\ntxnclose-phase = echo $HG_HOOKTYPE $HG_TXNNAME $HG_SOURCE $HG_URL $HG_BOOKMARK_MOVED/$HG_PHASES_MOVED $HG_BOOKMARK $HG_OLDNODE $HG_NODE $HG_OLDPHASE $HG_PHASE\ntxnclose-bookmark = echo $HG_HOOKTYPE $HG_TXNNAME $HG_SOURCE $HG_URL $HG_BOOKMARK_MOVED/$HG_PHASES_MOVED $HG_BOOKMARK $HG_OLDNODE $HG_NODE $HG_OLDPHASE $HG_PHASE\npreoutgoing = echo $HG_HOOKTYPE $HG_TXNNAME $HG_SOURCE $HG_URL $HG_BOOKMARK_MOVED/$HG_PHASES_MOVED $HG_BOOKMARK $HG_OLDNODE $HG_NODE $HG_OLDPHASE $HG_PHASE\noutgoing = echo $HG_HOOKTYPE $HG_TXNNAME $HG_SOURCE $HG_URL $HG_BOOKMARK_MOVED/$HG_PHASES_MOVED $HG_BOOKMARK $HG_OLDNODE $HG_NODE $HG_OLDPHASE $HG_PHASE\nchangegroup = echo $HG_HOOKTYPE $HG_TXNNAME $HG_SOURCE $HG_URL $HG_BOOKMARK_MOVED/$HG_PHASES_MOVED $HG_BOOKMARK $HG_OLDNODE $HG_NODE $HG_OLDPHASE $HG_PHASE\n' > .hg/hgrc
printf '2\n' > a
hg qnew p
printf 'n\n' > n
hg add n
hg qnew q
hg qrefresh
hg bookmark m
hg qrefresh -m x
hg qpop -a
hg qpush
hg rollback -n
hg qfold q
hg qfinish -a

## subrepositories follow the patches
printf '[extensions]\nmq =\nrecord =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
hg init sub
printf 's\n' > sub/s
hg commit -R sub -Am s0
printf 'sub = sub\n' > .hgsub
hg add .hgsub
printf 's1\n' > sub/s
hg qnew p
hg commit -R sub -m s1
hg qnew -m0 p
hg status -S
hg debugsub
printf 's2\n' > sub/s
hg qrefresh
hg qnew -X path:no q
hg qpop
hg qpop -f
hg qpush
hg revert -R sub -a
hg qpush
printf 's3\n' > sub/s
hg commit -R sub -m s3
hg qpop
hg qnew -m1 q .hgsubstate
hg log -r . -T '{files}\n'
hg qpop
hg identify -R sub
hg qpush
hg identify -R sub
hg update -R sub 0
hg qdiff
hg qrefresh -s
hg qrefresh -X .hgsubstate
hg qrefresh -I nothing
hg log -r . -T '{files}\n'
hg update -R sub 1
hg qpop -f
hg qpush -f
hg status -S
hg rm .hgsub
hg qnew r
hg log -r . -T '{files}\n'
hg debugsub
hg qpop
hg qpush
hg qpop
hg qfold r
hg qpop -a
hg qpush -a
hg status

## qqueue lists a new queue at the end, and renaming counts for more than deleting
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
hg qqueue patches
hg qqueue -c more
hg qqueue -c few
hg qqueue --delete --rename other
hg qqueue --purge more
hg qqueue

## a forced push keeps the user's content in its backup, however many patches touch the file
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n2\n3\n4\n5\n6\n7\n8\n9\n' > a
hg commit -qAm base
printf 'p\n' >> a
hg qnew p
printf 'q\n' >> a
hg qnew q
hg qpop -a
printf 'mine\n2\n3\n4\n5\n6\n7\n8\n9\n' > a
hg qpush -fa

## a push of chosen heads is refused only if one is a patch, and qtip may name a patch
printf '[extensions]\nmq =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -Am base
hg clone . ../o
hg qnew qtip
hg tags
printf 'b\n' > b
hg commit -Am above --config 'extensions.mq=!'
hg push ../o -r 1
hg push ../o -r 2
hg init --mq a

## a patch has the extended headers, and a failed refresh leaves only the parent's files tracked
printf '[extensions]\nmq =\n[experimental]\nextendedheader.index = short\nextendedheader.similarity = true\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -Am base
hg qqueue --purge unlisted
hg copy a b
hg qnew copied --config diff.ignorews=unread
hg qrefresh -u $'two\nlines'

## on the way to a named patch the guarded ones are named twice, and a forced pop backs up a dangling symlink
printf '[extensions]\nmq =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -Am base
hg qnew first
hg qnew second
printf 'b\n' > a
hg qnew third
rm -rf a
ln -sT nowhere a
hg qpop -fa
hg qguard first +red
hg qguard second +red
hg qpush -v third
hg qdelete third missing
