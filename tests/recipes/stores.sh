## formats that depend on others are left out
hg init a --config format.usegeneraldelta=no
hg init b --config format.usestore=no --config format.bookmarks-in-store=yes --config format.use-share-safe=yes
hg init c --config format.revlog-compression=none
hg init d --config format.revlog-compression=x,y
hg -R c debugformat -v --config format.usefncache=no --color debug
hg -R c debugformat -T json --config format.usestore=no

## a copy keeps the formats of its source's store
hg init a --config format.usefncache=no --config format.revlog-compression=zlib
printf '1\n' > a/Aux.txt
printf '1\n' > a/.dot
hg -R a ci -qAm 1
hg clone a b
$REAL_HG -R b verify -q
hg clone b c --config format.usestore=no
$REAL_HG -R c verify -q
hg clone c d --config format.dotencode=no
$REAL_HG -R d verify -q

## an upgrade rewrites the revlogs that it must, or that are chosen
hg init a --config format.usegeneraldelta=no --config format.use-share-safe=no
cd a
printf '1\n' > f
hg ci -qAm 1
hg debugupgraderepo -q --no-filelogs --no-manifest --no-changelog
hg debugupgraderepo -q --manifest
hg debugupgraderepo -q --run
hg debugupgraderepo -q --run -o re-delta-all --no-changelog
$REAL_HG verify -q
hg debugupgraderepo -q --config format.sparse-revlog=no
hg debugupgraderepo -q -o wrong
hg debugupgraderepo -q --config format.use-internal-phase=yes

## the list of the store's files can be rebuilt
hg init a
cd a
printf '1\n' > f
printf '1\n' > g
hg ci -qAm 1
printf 'data/g.i\ndata/never.i\n' > .hg/store/fncache
hg verify
hg debugrebuildfncache --only-data
hg debugrebuildfncache
hg debugrebuildfncache
hg rollback

## a source that is damaged or was interrupted is cloned only as far as that is safe
hg init a
printf '1\n' > a/f
hg -R a ci -qAm 1
printf '' > a/.hg/store/journal
hg clone a b
hg -R a recover
rm -rf a/.hg/store/data/f.i
hg clone --pull a c

## a bundle of incoming trees says that it has them
printf '[experimental]\ntreemanifest = yes\n' > rc
hg init a
mkdir -p a/d
printf '1\n' > a/d/f
hg -R a ci -qAm 1
hg init b
hg -R b incoming a --bundle x -q
$REAL_HG debugbundle x
hg -R b unbundle x
hg -R b debugrebuildfncache

## verify leaves the dirstate alone if its parent is unknown
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
rm -rf .hg/store/00changelog.i
rm -rf .hg/store/00manifest.i
hg verify -q
