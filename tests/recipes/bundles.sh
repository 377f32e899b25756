## a bundle's type decides its changegroup, within what the repository writes
hg init a
cd a
printf '1\n' > f
hg ci -qAm 1
hg clone -q . ../b
printf '2\n' > f
hg ci -qAm 2
hg bundle -a -v -t 'v1;cg.version=02' ../x
hg debugbundle --spec ../x
hg bundle -a -t 'v2;cg.version=03' ../x
hg bundle -a -t 'v2;cg.version=03' ../x --config experimental.changegroup3=yes
$REAL_HG debugbundle ../x
hg bundle -a -t streamv2 ../x
hg debugbundle --spec ../x
hg bundle --base 0 ../nowhere/x
hg bundle -b default ../x ../b
hg bundle -r 1 ../x '../b#default'
hg bundle -v ../x ../b
hg bundle --exact -r 1 ../x
hg debugbundle -a ../x

## a bundle serves as a repository
hg init a
cd a
printf '1\n' > f
hg ci -qAm 1
hg clone -q . ../b
printf '2\n' > f
hg ci -qAm 2
hg bundle --base 0 ../x
cd ../b
hg incoming bundle://../x
hg incoming bundle:../b+../x -v
hg -R ../x log -r 'bundle()'
hg -R ../x summary
hg -R ../x outgoing ../b
hg -R ../x push ../a
hg -R ../x verify
hg identify ../x
hg push ../x
hg push bundle:../x
hg incoming ../a --bundle ../y
$REAL_HG debugbundle ../y
hg incoming ../a --bundle ../y -r 0
hg incoming ../a --bundle ../y -S
hg pull ../x --config 'hooks.changegroup=echo $HG_URL'
cd ..
hg init c
hg -R c unbundle x
hg clone x d
hg -R x log
hg -R c unbundle a
hg -R a bundle -a z
hg clone z e
hg -R e paths
hg -R c pull z --config 'hooks.changegroup=echo $HG_URL'

## a stream arrives like changesets, and an empty transaction aborts without its hook
hg init a
printf '1\n' > a/f
hg -R a ci -qAm 1
hg -R a bundle -a -t 'none-v2;stream=v2' x
hg init b
hg -R b unbundle x
hg -R b bookmark -d none --config 'hooks.txnabort=echo aborted'
hg init c
hg -R c pull a --config hooks.prechangegroup=false --config 'hooks.txnabort=echo aborted'

## a bundle that serves as a repository gives only its changesets, and has the settings of its base
hg init r
cd r
printf 'a\n' > a
hg ci -qAm a
printf 'b\n' > b
hg ci -qAm b
hg clone -q . ../c
cd ../c
printf 'c\n' > c
hg ci -qAm c
printf 'd\n' > d
hg ci -qAm d
hg phase -fs 3
hg bundle --base 1 -t 'v1;cg.version=02;phases=yes' ../b.hg
hg debugbundle ../b.hg
hg bundle --base 'wdir()' ../x.hg
hg paths -R ../b.hg
cd ../r
hg pull ../b.hg
hg debugcreatestreamclonebundle ../s.hg
hg init ../e
hg debugapplystreamclonebundle -R ../e ../s.hg --config 'hooks.pretxnclose=env | grep ^HG_ | LC_ALL=C sort'
hg rollback -nv -R ../e
