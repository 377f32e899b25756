## each kind of value allows its own operations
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
hg log -r 3 -T '{dict(a=files, b=date, c=extras, d=path)} {dict(a=tags).a}'
hg log -r 3 -T '{1|json} {path|json} {date|count} {date % "{tzoffset}"} {""|isodate} {""|commondir}'
hg log -r 3 -T '{ifcontains(1, rev, "y", "n")} {ifcontains(1/"x", tags, "y", "n")} {join(p1, "")}'
hg log -r 3 -T '{extras % "{extra}"} {parents % "{parent}"} {currentbookmark} {_fast_rank|json}'
hg log -r 3 -T '{config("ui", "timeout")} {configbool("phases", "publish")} {relpath("")} {obsfateusers("")}'
hg log -r 3 -T '{parents % "x" % "y"}'
hg log -r 3 -T '{formatnode(node, 1)}'
hg debugtemplate -v 'a\{b'
hg log -r 3 -T '{"2006-01-02 10:00 +0100"|isodate} {"//a"|dirname} {99999999999999999999 * -3 / 7} {sub("t", r"\101", desc)}'
hg log -r 3 -T '{date("0 99999")}'
hg log -r 3 -T '{p1.1}'
hg log -r 3 -T '{configint("a", "b", path)}'
hg log -r 3 -T '{configbool("ui", "timeout")}'
hg log -r 3 -T '{"a\xe9"|utf8}'
hg log -r 3 -T '{"\xf0\x9fa"|utf8}'
hg log -r 3 -T '{peerurls}' --config paths.a=file:x --config paths.b=path://a
hg log -r 3 -T '{max(p1)}'
hg log -r 3 -T '{filter(succsandmarkers)}'
hg log -r 3 -T '{succsandmarkers}'
hg log -r 3 -T '{revset("1")|reverse}'
hg log -r 3 -T '{(rev).x}'
hg log -r 3 -T '{tags % missing}'
hg log -r 3 -T '{sub("x", r"\1", "")}'
hg log -r 3 -T '{"\xff"|fill68}'
hg log -r 3 -T '{subsetparents(rev, "all()")}'
hg log -r 3 -T '{revset("ancestor(%pd)", parents)}'
hg log -r 3 -T '{revset("%d", 99)}'
hg log -r 3 -T '{revset("%r", "1 +")}'

## formats for programs, also beside a graph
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
hg log -G -q -r 2:3 -T json
hg log -q -C -r 2 -T 'json(parents, copies, extra, added, diffstat)'
hg log -r 'wdir()' -T 'json(bookmarks)'
hg log -r 2 -T debug
hg identify -T debug
hg status --change 2 -C -T status --cwd d
hg manifest -T compact
hg log -T list

## a map file replaces the parts of the style that it is based on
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
printf '__base__ = map-cmdline.compact\ntag = "<{tag}>"\nlast_tag = "!"\nfile_add = "+"\nstart_parents = "^"\n' > map-mine
hg log -v -T ./map-mine
printf '__base__ = map-cmdline.xml\ntag = "<{tag}>"\nlast_tag = "!"\nfile_add = "+"\nstart_parents = "^"\n' > map-mine
hg log -v -T ./map-mine
printf '__base__ = map-cmdline.changelog\ntag = "<{tag}>"\nlast_tag = "!"\nfile_add = "+"\nstart_parents = "^"\n' > map-mine
hg log -v -T ./map-mine
printf '__base__ = missing\n' > map-mine
hg log -T ./map-mine
printf 'changeset = "{a}"\na = "{b}"\nb = "{a}"\n' > map-mine
hg log -T ./map-mine
printf 'changeset = "x"\nheader = "{index}"\ndocfooter = "{index}"\n' > map-mine
hg log -T ./map-mine

## whyunstable names the changesets at fault
hg init r
cd r
printf '[experimental]\nevolution = all\nevolution.allowdivergence = true\n' > .hg/hgrc
printf a > a
hg commit -qAm zero
printf b > b
hg commit -qAm one
hg update -q 0
hg commit --amend -m two
hg update -q 0
hg commit --amend -m three
hg log -T '{rev} {whyunstable} {whyunstable|json}\n'
hg phase -p 0
hg log -T '{rev} {whyunstable}\n'

## JSON has stored text in UTF-8 under any encoding, and a missing file has no size
hg init r
cd r
printf a > a
hg commit -qAm zero -u $'Zo\303\253'
hg log --encoding latin-1 -T json
hg log --encoding ascii -T '{user|obfuscate}'
rm -rf a
hg status -T '{size}'

## a map file's aliases reach into the style that it includes
hg init r
cd r
hg debugbuilddag '+2 *2'
printf '[templatealias]\nrev = "r"\nnode = p1node\nauthor = branch\ndesc = phase\ntag = "t"\n' > aliases
printf '%%include map-cmdline.default\n%%include aliases\n' > map
hg log --style ./map
hg log --style ./map -q
printf '%%include map-cmdline.compact\n%%include aliases\n' > map
hg log --style ./map
printf '%%include map-cmdline.xml\n%%include aliases\n' > map
hg log --style ./map
printf '%%include map-cmdline.changelog\n%%include aliases\n' > map
hg log --style ./map -v
