## log and churn go by filelogs where the names allow it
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
printf u > unknown
printf n > new
hg add new
hg log -q -f unknown
hg log -q -f b -r 0+5
hg log -q path:b
hg log -q new -r 'wdir()'
hg log -q -r 'none()' -b unknown
hg log -q -b ''
hg churn --config extensions.churn= -c b
hg churn --config extensions.churn= --aliases missing
hg children --config extensions.children= --cwd d -r 2 e
hg parents -q ''
hg debugfileset -r 2 '**'
hg log -B x -P y -b z
hg log -B x -P y
hg log -d x -P y

## the null revision is the missing parent in a graph, and roots wait in topological order
hg init r
cd r
hg debugbuilddag '+4 *1 $ . *3 *4/1 $ .'
hg log -G -T '{rev}' -r '7+4+1+null'
hg log -G -T '{rev}' -r 'null:'
hg log -T '{rev} ' -r 'sort(null:, topo)'
hg log -T '{rev} ' -r 'sort(all() - 3, topo, topo.firstbranch=5)'

## null is public, and the parts of a union that follows another set do not see it
hg init r
cd r
hg debugbuilddag '+2 :t'
hg log -q -r 'null & public()'
hg log -q -r 'null & not public()'
hg log -q -r '(null+0) & public()'
hg log -q -r '(wdir()+0) & draft()'
hg log -q -r 'wdir() & (draft() or secret())'
hg log -q -r 'wdir() & (wdir() or 0)'
hg log -q -r 'null & (null or 0)'
hg log -q -r '(null+0) & user("re:")'
hg log -q -r '(null+0) & all()'
hg log -q -r '(null+1+0) & not merge()'
hg log -q -r '(null+1+0) & not head()'
hg log -q -r '(null+1+0) & branch(default)'
hg log -q -r '(1+0) & sort(all(), rev)'
hg log -q -r 'tagged() + tagged(t)'
hg files 'set:lf()'
hg bookmark -r missing tip
hg bookmark default tip
