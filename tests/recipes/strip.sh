## strip takes bookmarks along, and moves the working directory
printf '[extensions]\nstrip =\n' > rc
hg init r
cd r
hg debugbuilddag -m '+2:a +2:b *a +1 /b @x +2 *b'
hg update -q 6
hg bookmark -r 7 x1
hg bookmark -r 7 x2
hg bookmark -r 3 y
hg strip -B x1
hg strip -B x2 -B nope -B no
hg strip -B x2
hg merge -t :local tip
hg strip tip
hg strip -f tip
hg parents -q
hg bookmark act
hg strip -k .
hg status
hg bookmarks
hg strip -f -r 2 -r 4 --nobackup
hg strip -B act
hg strip

## strip forgets the applied patches that it is asked to remove, and null stands for everything
printf '[extensions]\nmq =\n' > rc
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm base
hg qnew p
hg qnew q
printf '2\n' > a
hg strip qtip
hg qapplied
hg strip -fn .
hg qapplied
hg strip 'wdir()'
hg strip null
hg log

## strip --soft archives
printf '[extensions]\nstrip =\n' > rc
hg init r --config format.exp-archived-phase=1
cd r
hg debugbuilddag +3
hg bookmark -r 2 mark
hg strip --soft 1
hg log --hidden -T '{rev} {phase} {bookmarks}\n'
