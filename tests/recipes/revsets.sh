## stack(), the # operator, several roots in topological order, and empty brackets
hg init r
cd r
printf '1\n2\n' > a
printf 'b\n' > b
hg commit -qAm zero
printf '3\n' >> a
hg tag -l v1
hg commit -m one
hg update -q 0
hg branch -q stable
mkdir -p d
hg mv b d/e
hg commit -m two
hg update -q default
hg merge -q stable
hg commit -m three
hg update -q null
printf 'c\n' > c
hg commit -qAm root
hg update -q 3
printf '4\n' >> a
hg commit -m five
hg bookmark mark
hg log -T '{rev} ' -r 'stack()'
hg log -T '{rev} ' -r 'stack(2+4)'
hg log -T '{rev} ' -r '3#g'
hg log -T '{rev} ' -r '2#generations[-1:1]'
hg log -T '{rev} ' -r '2#g[x]'
hg log -T '{rev} ' -r '2#generatio'
hg log -T '{rev} ' -r '_firstdescendants(2)'
hg log -T '{rev} ' -r '_notpublic()'
hg log -T '{rev} ' -r 'sort(all(), topo)'
hg log -T '{rev} ' -r 'sort(all(), topo, topo.firstbranch=4)'
hg log -T '{rev} ' -r 'all(())'
hg log -T '{rev} ' -r 'limit(all(), ())'
hg log -r 'sort(1, ())'
hg log -r 'named("literal:x")'
hg log -T '{rev} ' -r '(all)()'
hg log -T '{rev} ' -r 'unknown() + ::'
hg log -T '{rev} ' -r 'diffcontains(b)'

## the null revision and the working directory count only where they make sense
hg init r
cd r
printf '1\n2\n' > a
printf 'b\n' > b
hg commit -qAm zero
printf '3\n' >> a
hg tag -l v1
hg commit -m one
hg update -q 0
hg branch -q stable
mkdir -p d
hg mv b d/e
hg commit -m two
hg update -q default
hg merge -q stable
hg commit -m three
hg update -q null
printf 'c\n' > c
hg commit -qAm root
hg update -q 3
printf '4\n' >> a
hg commit -m five
hg bookmark mark
hg log -T '{rev} ' -r 'heads(null)'
hg log -T '{rev} ' -r '(null + 0) and public()'
hg log -T '{rev} ' -r 'only(wdir())'
hg log -T '{rev} ' -r '::wdir() - ::1'
hg log -T '{rev} ' -r '::null - ::1'
hg log -T '{rev} ' -r 'successors(wdir())'
hg log -T '{rev} ' -r 'followlines(a, 1:2, startrev=wdir())'
hg log -T '{rev} ' -r 'followlines(a, 1:2, 3)'
hg log -G -T '{rev}' -r 'null+5+2'
hg log -r 'children(1) and wdir()'
hg debugrevspec -p parsed 'remote(0, ".")'
hg log -r null -p --stat
hg log -r null -T '{diffstat}'
hg heads -q -r 'wdir()'

## a whole spec is a branch's name before it is an expression
hg init r
cd r
hg log -r :
hg branch -q zero
hg commit -m zero
hg branch -q 'all()'
hg commit -m one
hg log -T '{rev} ' -r 'all()'
hg log -T '{rev} ' -r 'all():'
hg log -T '{rev} ' -r 'revset(all())'

## extdata() reads notes from a file or a command
hg init r
cd r
printf '[extdata]\nfile = notes\ncommand = shell:echo 0 said\nfailing = shell:false\n' > .hg/hgrc
printf '0 first note\nunknown x\n' > notes
hg commit -qAm zero
hg log -r 'extdata(file)' -T '{extdata("file")}, {extdata("command")}\n'
hg log -r 'extdata(failing)'
hg log -r 'extdata(missing)'
hg log -T '{extdata(file)}'

## a plain alias may name a function, and debugrevspec shows the expansion
hg init r
cd r
printf '[revsetalias]\nh = head\n[templatealias]\ns = short\nup(x) = x|upper\n' > .hg/hgrc
hg log -r 'h() + null' -T '{s(node)} {branch|up}\n'
hg debugrevspec -p expanded -p concatenated 'h() + nu ## ll'
hg debugtemplate -v -D a=b '{a|up}{f(x=1)}'
hg debugtemplate -D a=b '{a|up}{reporoot}'

## a fileset's brackets are dropped, and status() takes the ends of both its sets
hg init r
cd r
printf a > a
hg commit -qAm zero
printf b >> a
hg commit -m one
hg debugfileset 'path:(a) and clean(())'
hg debugfileset 'unknown(-a)'
hg debugfileset 'status("0:", "none()", modified())'
hg debugfileset 'status("none()", "none()", a)'
hg debugfileset 'size("1.5")'

## a short hash may have an x, or be unique only within a revset
hg init r
cd r
hg debugbuilddag +20
hg log -T '{shortest(node, 1)} ' --config experimental.revisions.prefixhexnode=true
hg log -T '{shortest(node, 1)} ' --config experimental.revisions.disambiguatewithin=0:3
hg log -q -r 'x1ea + id(x66f)' --config experimental.revisions.prefixhexnode=true
hg log -q -r b --config experimental.revisions.disambiguatewithin=0:4

## the fileset lfs() exists only with its extension
hg init r
cd r
printf a > a
hg commit -qAm zero
hg files -r 0 'set:lfs()'
hg files -r 0 'set:not lfs()' --config extensions.lfs=

## a seed gives a random sort the order that it has in hg
hg init r
cd r
hg debugbuilddag +9
hg log -T '{rev} ' -r 'sort(all(), random, random.seed=a)'
hg log -T '{rev} ' -r 'sort(7:2, -random, random.seed="x y")'
hg log -T '{rev} ' -r 'sort(all(), "user random -rev", random.seed=1)'
hg log -T '{rev} ' -r 'sort(all(), random, random.seed="")'

## an x may always stand before a short hash
hg init r
cd r
hg debugbuilddag +30
hg log -q -r 'x1ea7 + id(x1ea7)' --config experimental.revisions.prefixhexnode=perhaps
hg log -q -r x
hg log -q -r x1
hg log -q -r x1 --config experimental.revisions.disambiguatewithin=0
