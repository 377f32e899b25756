## clones share the stores of a pool
printf '[extensions]\nshare =\n[share]\npool = ~/pool\n' > rc
hg init a
printf '1\n' > a/f
hg -R a ci -qAm 1
hg -R a bookmark m
printf '2\n' > a/f
hg -R a ci -qAm 2
hg clone a b -r 0
hg clone a c -u m
hg clone a d -U
hg clone 'a#m' e --config share.poolnaming=remote
hg clone a f --config share.poolnaming=wrong
hg init empty
hg clone empty g

## a share takes its source's default path, and can leave it
printf '[extensions]\nshare =\n' > rc
hg init a
printf '1\n' > a/f
hg -R a ci -qAm 1
printf '2\n' > a/f
hg -R a ci -qAm 2
hg -R a bookmark -r 0 m
printf '[paths]\ndefault = ../x\n' > a/.hg/hgrc
hg share a
hg share a rc
hg share 'a#m' b
hg share -B --relative a c
hg -R c bookmark n
hg -R c unshare
hg -R c bookmarks
hg clone b d
hg init old --config format.usestore=no
hg -R old pull -q a
hg share old e

## a share follows its source in and out of share-safe only if it is told to
printf '[extensions]\nshare =\n' > rc
hg init a
hg share a b
hg -R b debugupgraderepo -q --run --config format.use-share-safe=no
hg -R a debugupgraderepo -q --run --config format.use-share-safe=no
hg -R b id
hg -R b id --config share.safe-mismatch.source-not-safe=allow
hg -R b id --config share.safe-mismatch.source-not-safe=wrong
hg -R b id --config share.safe-mismatch.source-not-safe=downgrade-allow
hg -R a debugupgraderepo -q --run
hg -R b id
hg -R b id --config share.safe-mismatch.source-safe=allow
hg -R b id --config share.safe-mismatch.source-safe=upgrade-abort
hg -R b debugrequires

## a share has the formats of its source's working directory
printf '[extensions]\nshare =\n[storage]\ndirstate-v2.slow-path = allow\n' > rc
hg init a --config format.use-dirstate-v2=yes
hg share --relative a b
hg share b c
hg init d
hg share d e --config format.use-dirstate-v2=yes
hg init f --config format.use-share-safe=no
hg share f g
hg share --relative g h
hg -R h unshare
