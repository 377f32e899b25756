## branch -r moves a line of changesets to another branch
hg init r
cd r
printf 'a\n' > a
hg ci -Am0
printf 'b\n' > b
hg ci -Am1
hg mv a c
hg ci -m2
hg book m
hg branch -r .
hg branch -r 'none()' x
hg branch -r 1 x
hg branch -r '0+2' x
hg branch -r . -C
hg branch -r . 'a:b'
hg branch -r 1:: default
hg branch -r 1:: x
hg log -G -T '{rev} {node} {branch} {extras} {bookmarks} {file_copies} {phase}\n'
hg branch
hg branch -r . default
hg branch -r . default -f
hg branch -r 1:: y
printf 'x\n' > b
hg branch -r . z
hg up -C 0
hg branch -r tip z
hg branch
hg phase -p tip
hg branch -r tip w
hg branch -r null w
hg branch -r 'wdir()' w

## branch -r with merges and obsolescence markers
printf '[experimental]\nevolution = all\n' > rc
hg init r
cd r
printf 'a\n' > a
hg ci -Am0
printf 'b\n' > b
hg ci -Am1
hg up 0
printf 'c\n' > c
hg ci -Am2
hg merge
hg branch -r . x
hg ci -m3
hg branch -r . x
hg branch -r 1+2 x
hg branch -r 1 x
hg branch -r 1 y --hidden
hg branch -r 0:: q
hg log -G --hidden -T '{rev} {node} {branch} {extras}\n'

## summary names the next commit's phase only if it is not the usual one
hg init r
cd r
printf 'a\n' > a
hg ci -Am0 --secret
hg sum
printf 'b\n' > b
hg ci -Am1
hg up 0
hg phase -d 0
printf 'c\n' > c
hg ci -Am2
hg merge
hg sum
hg sum --config phases.new-commit=secret
hg sum --config phases.new-commit=public
hg sum --color debug
hg up -C 1
hg sum --config phases.new-commit=secret
hg sum -q
hg branches -r 'wdir()'
hg branches -r null
hg id -r 'wdir()' -nibtB
hg book -r 'wdir()' w
hg book -r null n
hg book -T '{bookmark} {rev} {desc}\n'

## bookmarks with odd names, and their files edited by hand
hg init r
cd r
hg book X
hg book
hg book -T json
printf 'a\n' > a
hg ci -Am0
hg book -r null Y Z
hg book -m . W
hg book -m W W
hg book -m Y Z
hg book -fm Y Z
hg book -d . .
hg book -i
hg book -d .
hg book -l . 
hg book ' a b ' c
hg book -l c 'a b' nope
hg book -r 0 -i c
hg book 00
hg book 1_0
hg book 0x1
hg book +1
hg book -- -1
hg book 1.0
hg book f752
hg book default
hg book -f default
hg branch foo
hg book foo
hg up default
hg book -v
hg book --debug
hg book -q
hg book -T '{bookmark} {active} {desc} {node|short}\n'
printf 'garbage\n1234 x\neeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeee gone\n\n' >> .hg/bookmarks
hg book
hg book new
printf 'nothere' > .hg/bookmarks.current
hg book
hg sum
printf 'c\nmore' > .hg/bookmarks.current
hg book
printf '' > .hg/bookmarks.current
hg sum
hg book -f -r 0 c --config 'hooks.pretxnclose-bookmark=env | grep ^HG_ | LC_ALL=C sort'
hg book -m c d --config 'hooks.txnclose-bookmark=env | grep ^HG_ | LC_ALL=C sort' --config 'hooks.txnclose=env | grep ^HG_ | LC_ALL=C sort'
hg book e --config 'hooks.pretxnclose-bookmark=false'
hg book
hg rollback
hg book

## local and global tags of one name, and wrong options
hg init r
cd r
hg tag x
hg tag -l x
printf 'a\n' > a
hg ci -Am0
hg tag -l a b
hg tag a
hg tag --remove a
hg tag -f a
hg tags -v
hg tag --remove -l a
hg tags -v
hg tag --remove -l b -m x
hg tag -l -d 'bad' c
hg tag -d 'bad' c
hg tag -r 0 -l -e q
HGEDITOR=cat hg tag -e w
hg tag -r 0 --remove w
hg tag -r 0:1 range
hg tag -r 'none()' none
hg tag '' x
hg tag tip
hg tag default
hg tag 'x y' ' x y'
hg tags -T '{tag} {type} {rev} {node}\n'
hg tags -T json
hg tags --debug
hg tags -q
hg tags --color debug -v
hg up 0
hg tag old
hg tag -f old
hg merge
hg tag -l m
hg tag m2
hg tags
hg up -C null
hg tag n
hg tag -r 0 n
hg id
hg log -r 'tag()' -q

## names keep their meaning from one encoding to another
printf '[devel]\ndefault-date = 0 0\n' > rc
hg init r
cd r
printf 'a\n' > a
HGENCODING=latin-1 hg branch $'\351'
HGENCODING=latin-1 hg ci -Am $'\351' -u $'\351'
HGENCODING=latin-1 hg tag $'t\351'
HGENCODING=latin-1 hg book $'b\351'
HGENCODING=latin-1 hg tag -l $'l\351'
HGENCODING=ascii hg tags
HGENCODING=ascii hg branches
HGENCODING=ascii hg book
HGENCODING=ascii hg sum
HGENCODING=ascii hg id
HGENCODING=ascii hg tag $'\351'
HGENCODING=ascii hg book $'\351'
HGENCODING=ascii hg branch $'\351'
HGENCODING=ascii hg up -r '?'
hg tags
hg book
hg branches
hg log
hg --encoding latin-1 log -T json
hg --encoding cp1251 tags
hg --encoding koi8-r --encodingmode replace ci --amend -m $'\377\376'
hg --encodingmode ignore ci --amend -m $'a\377b'
hg --encodingmode replace ci --amend -m $'a\377c'
hg --encodingmode strict ci --amend -m $'a\377d'
hg --encodingmode wrong ci --amend -m $'a\377d'

## identify sees another repository as a peer does
hg init r
printf 'a\n' > r/a
hg -R r commit -qAm0
printf 'b\n' > r/a
hg -R r commit -sm1
hg id r
hg id -r 0 r
hg id -r 1 r
hg id -r tip -nibtB r
printf 'c\n' > r/a
hg -R r phase -d 1
hg id r
hg id r -T json

## a merge from the null revision keeps that as its first parent
hg init r
cd r
hg debugbuilddag -n '. $. $.'
hg debugsetparents null 1
hg summary
hg identify -in
hg parents -q
hg merge --abort --preview
hg status
hg commit -m merged
hg log -T '{rev} {node} {p1rev} {p2rev}\n'
hg update -C 1
hg debugsetparents 1 2
hg identify
hg update -C 1
hg merge 2
hg identify

## a tag on the working directory's node stops a list of tags, and a local one all that reads them
hg init r
cd r
printf 'ffffffffffffffffffffffffffffffffffffffff w\n' > .hgtags
hg commit -Am tag
hg tags
hg log -r w -q
hg log -r 'tag()'
hg log -r 'tag(w)' -q
hg log -r 'tag("re:x")' -q
hg log
hg debugnamecomplete
hg tag other
mv -T .hgtags .hg/localtags
hg log
hg log -q

## local tags are read in the local encoding
hg init r
cd r
hg debugbuilddag +1
hg tag -l -r 0 $'t\303\241\346\227\245'
hg tags --encoding ascii
hg tags --encoding ascii --encodingmode replace
hg tags --encoding latin-1
hg log --encoding latin-1
hg log --encoding ascii
hg tag -l -r 0 n --encoding latin-1
hg tag -l -r 0 $'\351' --encoding latin-1
hg tags
hg log -q -r 0 --config ui.fallbackencoding=cp1251

## debugnamecomplete lists bookmarks, tags and open branches
hg init r
cd r
hg branch shut
hg commit -m shut --close-branch
hg branch open
hg commit -m open
hg bookmark other
hg debugnamecomplete
hg debugnamecomplete o op
hg debugnamecomplete x

## ambiguous characters can be wide, and summary labels the active bookmark twice
hg init r
cd r
hg bookmark $'\303\251t\303\251' other
HGENCODINGAMBIGUOUS=wide hg bookmarks
hg bookmarks
hg summary --color debug
hg summary --color always
hg bookmarks --color debug
hg strip

## a change of branch refuses uncommitted changes before it looks at the revisions
hg init r
cd r
printf 'a\n' > a
hg add a
hg branch -r missing other

## hooks run in hg's order around a tag, and before an empty set of phases is refused
hg init r
cd r
printf 'a\n' > a
hg commit -qAm one
hg tag v1 v2 --config 'hooks.tag=echo tag' --config 'hooks.commit=echo commit' --config 'hooks.txnclose=echo closed' --config 'hooks.pretxnopen=echo open' --config 'hooks.txnabort=echo aborted'
hg tag -l v3 --config 'hooks.tag=echo tag' --config 'hooks.commit=echo commit' --config 'hooks.txnclose=echo closed' --config 'hooks.pretxnopen=echo open' --config 'hooks.txnabort=echo aborted'
hg phase -s 'none()' --config 'hooks.tag=echo tag' --config 'hooks.commit=echo commit' --config 'hooks.txnclose=echo closed' --config 'hooks.pretxnopen=echo open' --config 'hooks.txnabort=echo aborted'
