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
