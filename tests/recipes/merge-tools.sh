## a command that has --tool passes over ui.forcemerge
hg init r
cd r
printf '1\n' > f
printf '1\n' > g
hg commit -qAm base
printf 'other\n' > f
printf 'other\n' > g
hg commit -qm 'a description that is much too long to fit into the label of a conflict marker'
hg update -q 0
printf 'local\n' > f
printf 'local\n' > g
hg commit -qm local
hg merge --config ui.forcemerge=:other

## a tool's labels are neither aligned nor cut short
hg init r
cd r
printf '1\n' > f
printf '1\n' > g
hg commit -qAm base
printf 'other\n' > f
printf 'other\n' > g
hg commit -qm 'a description that is much too long to fit into the label of a conflict marker'
hg update -q 0
printf 'local\n' > f
printf 'local\n' > g
hg commit -qm local
hg merge -t echo --config 'merge-tools.echo.args=$labellocal $labelother $labelbase' --config merge-tools.echo.mergemarkers=detailed

## a faulty template of markers stops a merge
hg init r
cd r
printf '1\n' > f
printf '1\n' > g
hg commit -qAm base
printf 'other\n' > f
printf 'other\n' > g
hg commit -qm 'a description that is much too long to fit into the label of a conflict marker'
hg update -q 0
printf 'local\n' > f
printf 'local\n' > g
hg commit -qm local
hg merge --config ui.mergemarkers=detailed --config command-templates.mergemarker=

## the checks and the premerge of a tool apply to internal ones too
hg init r
cd r
printf '1\n' > f
printf '1\n' > g
hg commit -qAm base
printf 'other\n' > f
printf 'other\n' > g
hg commit -qm 'a description that is much too long to fit into the label of a conflict marker'
hg update -q 0
printf 'local\n' > f
printf 'local\n' > g
hg commit -qm local
hg merge -t :union --config merge-tools.:union.check=prompt
hg resolve -a -t :dump --config merge-tools.:dump.premerge=keep

## a change against a deletion needs no tool
hg init r
cd r
printf '1\n' > f
printf '1\n' > g
hg commit -qAm base
printf 'other\n' > f
printf 'other\n' > g
hg commit -qm 'a description that is much too long to fit into the label of a conflict marker'
hg update -q 0
printf 'local\n' > f
printf 'local\n' > g
hg commit -qm local
hg remove f
hg commit -m removed
hg merge --config merge-tools.true.priority=1

## the choice of a tool can be looked at
hg init r
cd r
printf '1\n' > f
printf '1\n' > g
hg commit -qAm base
printf 'other\n' > f
printf 'other\n' > g
hg commit -qm 'a description that is much too long to fit into the label of a conflict marker'
hg update -q 0
printf 'local\n' > f
printf 'local\n' > g
hg commit -qm local
hg debugpickmergetool
hg debugpickmergetool --changedelete --config merge-tools.true.priority=1
hg debugpickmergetool -v -t :other f
HGMERGE=cat hg debugpickmergetool -v f nothing --config ui.merge=missing
hg debugpickmergetool -r 1 --config ui.merge=missing --config merge-patterns.g=internal:local

## tags are merged one by one, in the order of the local lines
hg init r
cd r
printf '1111111111111111111111111111111111111111 a\n2222222222222222222222222222222222222222 b\n' > f
hg commit -qAm base
printf '1111111111111111111111111111111111111111 a\n2222222222222222222222222222222222222222 b\n1111111111111111111111111111111111111111 z\n3333333333333333333333333333333333333333 b\n2222222222222222222222222222222222222222 y\n4444444444444444444444444444444444444444 a\n6666666666666666666666666666666666666666 a\n3333333333333333333333333333333333333333 c\n' > f
hg commit -qm other
hg update -q 0
printf '1111111111111111111111111111111111111111 a\n2222222222222222222222222222222222222222 b\n3333333333333333333333333333333333333333 c\n4444444444444444444444444444444444444444 a\n5555555555555555555555555555555555555555 c\n' > f
hg commit -qm local
hg merge -v -t :tagmerge

## a tag whose lines were deleted counts as removed
hg init r
cd r
printf '1111111111111111111111111111111111111111 a\n2222222222222222222222222222222222222222 b\n' > f
hg commit -qAm base
printf '1111111111111111111111111111111111111111 a\n2222222222222222222222222222222222222222 b\n4444444444444444444444444444444444444444 d\n' > f
hg commit -qm other
hg update -q 0
printf '1111111111111111111111111111111111111111 a\n3333333333333333333333333333333333333333 c\n' > f
hg commit -qm local
hg merge -v -t :tagmerge

## a tag that both sides moved equally often is a conflict
hg init r
cd r
printf '1111111111111111111111111111111111111111 a\n' > f
hg commit -qAm base
printf '1111111111111111111111111111111111111111 a\n3333333333333333333333333333333333333333 a\n' > f
hg commit -qm other
hg update -q 0
printf '1111111111111111111111111111111111111111 a\n2222222222222222222222222222222222222222 a\n' > f
hg commit -qm local
hg merge -v -t :tagmerge

## merges and tools see the versions as the decode filter gives them
hg init r
cd r
printf '[decode]\na = sed s/x/xx/\n' >> .hg/hgrc
printf 'x1\n2\nx3\n' > a
hg commit -qAm 0
printf '4\n' >> a
hg commit -qAm 1
hg update -qC 0
printf '0\nx1\n2\nx3\n' > a
hg commit -qAm 2
hg merge -t :merge3
hg resolve -a -t :dump
hg resolve -a -t cat --config 'merge-tools.cat.args=$local $base $other'

## a program is told the labels of the sides
hg init r
cd r
printf '0\n' > a
hg commit -qAm 0
printf '1\n' > a
hg commit -qAm 1
printf '2\n' > a
hg commit -qAm 2
printf '[merge-tools]\nsh.args = -c "env | grep ^HG_.*LABEL | sort; false"\n' >> .hg/hgrc
hg backout 1 -t sh
hg resolve -a -t sh --config merge-tools.sh.mergemarkers=detailed
hg resolve -a -t sh --config ui.mergemarkers=detailed
hg resolve -a -t sh --config merge.on-failure=halt

## a program is told a name that is not UTF-8 byte for byte
hg init r
cd r
printf '0\n' > $'caf\351'
hg commit -qAm 0
printf '1\n' > $'caf\351'
hg commit -qAm 1
hg update -qC 0
printf '2\n' > $'caf\351'
hg commit -qAm 2
hg merge -t sh --config 'merge-tools.sh.args=-c "printenv HG_FILE"'

## a check of a result that the tool deleted stops the merge
hg init r
cd r
printf '0\n' > a
hg commit -qAm 0
printf '1\n' > a
hg commit -qAm 1
hg update -qC 0
printf '2\n' > a
hg commit -qAm 2
hg merge -t rm --config 'merge-tools.rm.args=$local' --config merge-tools.rm.fixeol=true
