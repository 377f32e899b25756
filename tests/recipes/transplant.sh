## a failed series goes on with hg continue, and keeps what it skipped
printf '[extensions]\ntransplant =\n' >> rc
hg init r
cd r
printf '1\n' > a
hg commit -qAm0
printf '2\n' > a
hg commit -m1
printf 'b\n' > b
hg commit -qAm2
hg update -q 0
printf '3\n' > a
hg commit -qm3
hg transplant 2 -v
hg transplant 1 2
hg transplant --stop --continue
hg update -qC 3
hg transplant 1
hg continue
hg transplant -m 2
hg update -qC 3
hg transplant 1 2
hg transplant --stop

## children of the parent are pulled as they are, unless transplant.log has any value
printf '[extensions]\ntransplant =\n' >> rc
hg init r
cd r
printf '1\n' > a
hg commit -qAm0
printf '2\n' > a
hg commit -m1
hg update -q 0
hg transplant 1 --config transplant.log=no
hg update -q 0
hg transplant 1 -v

## --branch takes a name but no revset, and offers no merge
printf '[extensions]\ntransplant =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm0
printf 'b\n' > b
hg commit -qAm1
hg update -q 0
printf 'c\n' > c
hg commit -qAm2
hg merge -q
hg commit -m3
hg update -q 0
printf 'd\n' > d
hg commit -qAm4
hg transplant -a -b '3^'
hg transplant -a -b ''
hg transplant -a -b 3

## a copy is not offered where its original is, but is tried if it is named
printf '[extensions]\ntransplant =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm0
printf 'b\n' > b
hg commit -qAm1
hg update -q 0
printf 'c\n' > c
hg commit -qAm2
hg transplant 1
hg update -q 1
hg transplant 3
hg transplant --stop
hg transplant -a -b 3

## a source that has nothing new leaves numbers to this repository
printf '[extensions]\ntransplant =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm0
printf 'b\n' > b
hg commit -qAm1
hg update -q 0
printf 'c\n' > c
hg commit -qAm2
hg clone -q -r 2 . ../d
hg transplant -s ../d 1
hg init ../e
hg transplant -s ../e 1
hg transplant -s ../d -b 1 1
hg transplant -s ../missing 1

## a missing file does not make a mended patch an empty one
printf '[extensions]\ntransplant =\n' >> rc
hg init r
cd r
printf '1\n' > a
hg commit -qAm0
printf '2\n' > a
hg commit -m1
hg update -q 0
printf '3\n' > a
hg commit -qm2
hg transplant 1
rm -rf a
hg transplant --continue

## only the named changesets are sought in a source, and their bookmarks come along
printf '[extensions]\ntransplant =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -Am base
hg clone . ../o
cd ../o
printf 'b\n' > b
hg commit -Am second
hg bookmark mark
cd ../r
hg transplant -v -s ../o 0
hg transplant -s ../o -p unknown 1
hg transplant -s ../o 1
