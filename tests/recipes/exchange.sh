## hooks on both sides see a pull, a push and a clone as in hg
hg init a
printf '1\n' > a/f
hg -R a ci -qAm 1
hg -R a bookmark m
hg clone -q a b
printf '[hooks]\n' > rc
printf 'preoutgoing = env | grep ^HG_ | LC_ALL=C sort\noutgoing = env | grep ^HG_ | LC_ALL=C sort\n' >> rc
printf 'listkeys = env | grep ^HG_ | LC_ALL=C sort\npushkey = env | grep ^HG_ | LC_ALL=C sort\n' >> rc
printf 'pretxnclose = env | grep ^HG_ | LC_ALL=C sort\ntxnclose = env | grep ^HG_ | LC_ALL=C sort\n' >> rc
printf 'pretxnclose-phase = echo phase\ntxnclose-bookmark = echo bookmark\nupdate = echo update\n' >> rc
printf 'changegroup = env | grep ^HG_ | LC_ALL=C sort\nincoming = env | grep ^HG_ | LC_ALL=C sort\n' >> rc
printf '2\n' > a/f
hg -R a ci -qm 2
hg -R b incoming --bundle x.hg -v
hg -R b incoming -B
hg -R b pull -u -v
hg -R b pull
hg -R b pull -B m
hg -R b bookmark n
printf '3\n' > b/f
hg -R b ci -qm 3
hg -R b push -B n -v
hg -R b push
hg -R b rollback -v
printf '4\n' > b/f
hg -R b ci -qm 4
hg -R b push
hg -R b summary --remote
hg clone a c
hg -R c rollback
hg clone --pull a d
hg init e
hg -R e pull x.hg
hg -R a bundle -a y.hg
hg -R e unbundle -u y.hg
hg -R e unbundle y.hg

## a pull that asks first says what would happen, after the hooks have agreed
hg init a
printf '1\n' > a/f
hg -R a ci -qAm 1
hg init b
hg -R b pull a --confirm --config 'hooks.pretxnclose=echo close'
hg -R b pull a --confirm
hg -R b phase -fd 0
printf 'n\n' | hg -R b pull a --confirm --config ui.interactive=1
printf 'n\n' | hg -R b pull a --confirm --config ui.interactive=1 --config 'hooks.pretxnclose=echo close'
hg -R b pull a --config hooks.pretxnclose=false --config 'hooks.txnabort=env | grep ^HG_ | LC_ALL=C sort'

## paths may be lists or references, and their sub-options are checked
hg init a
hg init b
cd a
printf '[paths]\nx = ../b, ../a\nx:multi-urls = yes\ny = ../b#default\ny:pushurl = ../c\ny:bookmarks.mode = bad\n' > .hg/hgrc
printf 'z = path://y\nw = file:../b\nw:pushurl = file:../c#x\nu = path://x\nv = ../b\nv:bookmarks.mode = default\n' >> .hg/hgrc
hg paths
hg paths -T json
hg paths x
hg incoming x
hg incoming -B x
hg pull u
printf '[paths]\nz = path://y\n' > .hg/hgrc
hg pull ../b
printf '[paths]\ndefault = ../b, ../a\ndefault:multi-urls = yes\n' > .hg/hgrc
hg summary --remote
printf '[paths]\ndefault = ../b\ndefault-push = ../b, ../a\ndefault-push:multi-urls = yes\n' > .hg/hgrc
hg summary --remote
printf '' > .hg/hgrc
hg summary --remote
hg push ..
hg outgoing ../b missing
hg push -B none ../b missing
hg push --pushvars wrong ../b

## bookmarks diverge, are imported and are mirrored
hg init a
printf '1\n' > a/f
hg -R a ci -qAm 1
hg -R a bookmark -i @ m
hg clone -q a b
hg -R a update -q m
printf '2\n' > a/f
hg -R a ci -qm 2
hg -R a bookmark -f @
cd b
printf '3\n' > f
hg ci -qm 3
hg bookmark -fi m own
hg pull -u -B m -b default
hg pull
hg pull ../a/.
hg pull file:../a
hg incoming -B -v
hg outgoing -B -v
hg push
hg push -B own
hg push -B @ -f
hg pull --config paths.default:bookmarks.mode=mirror
hg phase -fs .
hg bookmark secret
hg push -B secret
hg outgoing -f
hg clone '../a#m' ../c
hg clone -r 0 -u m ../a ../d
hg clone -u . ../a ../e

## a push warns of what it publishes, and counts the secrets that it leaves
hg init a
printf '1\n' > a/f
hg -R a ci -qAm 1
hg clone -q a b --config phases.publish=no
cd a
printf '2\n' > f
hg ci -qm 2
hg push ../b --config experimental.auto-publish=abort
printf 'n\n' | hg push ../b --config experimental.auto-publish=confirm --config ui.interactive=1
hg push ../b --config experimental.auto-publish=warn
hg phase -fs 1
hg outgoing ../b
hg push ../b
hg phase -fs 1
hg outgoing .
hg incoming -G ../b

## a clone checks its destination first, and keeps what it has if the checkout fails
hg init a
printf '1\n' > a/f
hg -R a ci -qAm 1
hg clone -r unknown a
hg clone -b unknown a b
hg clone -u unknown a b
hg clone --stream --pull a c
hg clone a d --config hooks.preupdate=false
hg clone a e --config hooks.pretxnclose=false
hg clone a f --config hooks.outgoing=false
hg clone a g --config hooks.preoutgoing=false
hg clone a h/i --pull --config hooks.pretxnchangegroup=false
mkdir -p j
hg clone a j --pull --config hooks.prechangegroup=false

## fetch names the sides local and other
printf '[extensions]\nfetch =\nschemes =\n[schemes]\nnear = ../\n' > rc
hg init a
printf '1\n' > a/f
hg -R a ci -qAm 1
hg clone -q a b
printf '2\n' > a/f
hg -R a ci -qm 2
cd b
printf '3\n' > f
hg ci -qm 3
hg incoming near://a
hg fetch near://a

## a push names new heads in order, and leaves divergent bookmarks at home
hg init a
cd a
hg debugbuilddag -n '+2:x+2<x+1@s+1<2+1<x@t+1<x+1'
hg clone -q -r 1 . ../b
hg push ../b -v --new-branch
hg outgoing ../b -q -r 'none()'
hg bookmark -r 1 m@other
hg push ../b -B m@other
hg push ../b -r 3
hg -R ../b rollback -v
hg clone '.#t' ../c

## only a push lowers the phase of what the receiver has already
hg init a
cd a
hg debugbuilddag -n +3
hg bundle -a ../x
hg phase -fs 1
hg unbundle ../x
hg rollback -v
hg bundle -a ../y --config experimental.bundle-phases=yes
hg debugbundle ../y

## fetch records its source in full
printf '[extensions]\nfetch =\n' > rc
hg init a
printf '1\n' > a/f
hg -R a ci -qAm 1
hg clone -q a b
printf '2\n' > a/g
hg -R a ci -qAm 2
printf '3\n' > b/f
hg -R b ci -qm 3
hg -R b fetch

## a hidden changeset is not common, and a replaced head is excused only if its marker goes along
printf '[experimental]\nevolution = all\n' >> rc
printf '[phases]\npublish = no\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg ci -qAm a
printf 'b\n' > b
hg ci -qAm b
hg clone -q . ../c
cd ../c
hg commit --amend -m again
hg incoming -q
hg incoming $URL/r
hg summary --remote
hg pull
hg update -q 0
printf 'c\n' > c
hg ci -qAm c
hg push -r .
hg update -q --hidden 1
hg outgoing -q
hg push
hg push -r 2 --config 'hooks.pretxnclose=env | grep ^HG_NEW'
hg pull -r 0 --config 'hooks.pretxnclose=env | grep ^HG_NEW'

## a peer that shows nothing is not an empty one
hg init r
cd r
printf 'a\n' > a
hg ci -qAm a
hg phase -fs 0
hg clone -u . . ../c
hg clone -r . . ../d
cd ../c
hg pull
hg pull -r 2147483647
printf 'b\n' > b
hg ci -qAm b
hg push
hg push -B one -B two --new-branch

## a server's hooks see phases and bookmarks arrive as from hg
hg init r
cd r
printf 'a\n' > a
hg ci -qAm a
printf 'b\n' > b
hg ci -qAm b
hg clone -q . ../c
cd ../c
printf '[phases]\npublish = no\n' >> ../r/.hg/hgrc
printf '[hooks]\nprepushkey = echo $HG_NAMESPACE $HG_KEY\n' >> ../r/.hg/hgrc
printf 'c\n' > c
hg ci -qAm c
hg bookmark m
hg push -B m --publish $URL/r
printf '[server]\npreferuncompressed = yes\n' >> ../r/.hg/hgrc
hg clone $URL/r ../d --config 'hooks.pretxnclose=env | grep ^HG_ | LC_ALL=C sort'
hg clone $URL/static/r ../e
printf '[experimental]\nbundle2-advertise = no\n' >> ../r/.hg/hgrc
printf '[hooks]\npretxnchangegroup = false\n' >> ../r/.hg/hgrc
printf 'd\n' > d
hg ci -qAm d
hg push -B m $URL/r
hg debugpushkey $URL/r bookmarks

## keys can be listed and set, and repositories read as a union
hg init r
cd r
printf 'a\n' > a
hg ci -qAm a
printf 'b\n' > b
hg ci -qAm b
hg clone -q . ../c
cd ../c
hg debugpushkey ../r bookmarks m '' a545a63eece4ff1cb1973789978d81e6ffc905a5 --config 'hooks.pushkey=env | grep ^HG_ | LC_ALL=C sort'
hg debugpushkey ../r bookmarks m '' 6d74da1e0ff0ade08c2d7d059158cc2257c0ddbb
hg debugpushkey ../r phases a545a63eece4ff1cb1973789978d81e6ffc905a5 1 0
hg debugpushkey ../r phases
hg debugknown ../r a545a63eece4ff1cb1973789978d81e6ffc905a5 a545a63eece4ff1cb1973789978d81e6ffc905a6
printf 'c\n' > c
hg ci -qAm c
hg log -R union:../r+. -T '{rev} {phase} {bookmarks}\n'
hg paths --config 'paths.*:pushrev=.'
hg pull file://elsewhere/r

## pull.confirm holds for a clone, and an empty acl.allow allows nobody
printf '[extensions]\nacl = \n' >> rc
hg init r
cd r
printf 'a\n' > a
hg ci -qAm a
printf 'n\n' | hg clone --pull . ../c --config pull.confirm=yes --config ui.interactive=yes
printf '[hooks]\npretxncommit.acl = python:hgext.acl.hook\n[acl.allow]\n' >> .hg/hgrc
printf 'b\n' > b
hg ci -qAm b

## a branch is sent up to its last head that is not secret, and variables alone make a push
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
hg phase -fs .
hg push -b default
hg push -r 0 --pushvars a=1 --config 'hooks.pretxnclose=echo $HG_TXNNAME'
hg identify ../r#0
printf '[web]\ndeny_push = *\n' >> ../r/.hg/hgrc
hg phase -d .
hg push $URL/r
hg identify $URL/r#0

## fetch merges with a head that is closed
printf '[extensions]\nfetch = \n' >> rc
hg init r
cd r
printf 'a\n' > a
hg ci -qAm a
printf 'b\n' > b
hg ci -qAm b
hg clone -q . ../c
cd ../c
hg commit --close-branch -m close
cd ../r
printf 'c\n' > c
hg ci -qAm c
cd ../c
hg fetch ../r#0
