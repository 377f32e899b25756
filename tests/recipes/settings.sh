## config prints a path as typed, and ui.message-output takes effect
hg init r
cd r
printf '[paths]\ndefault = "../else where"\n' > .hg/hgrc
hg config paths
printf '1\n' > f
hg add f --verbose --config ui.message-output=stderr

## aliases, shell aliases and unknown commands
printf '[alias]\ne = !echo "<$0>" "<$1>" "<$2>" "<$@>" "$@" $$x \\$1 "$HG_ARGS"\nblank = !echo\nlg = log -l1 -T x\nself = self\nrec = lg -q\nidl = id -r $1 $$\nno = \nopt = --verbose\nlog = log -q\nmc = !echo $10\n' > rc
hg init r
cd r
hg e a b
hg e a -v b --config ui.x=1 -R . --cwd .
hg -v e 'a b' -- -c
hg -R . e --repo . x
hg --unknown e
hg self
hg no
hg opt
hg rec
hg idl
hg mc 1 2 3 4 5 6 7 8 9 10
hg lg --config ui.strict=1
hg bla --config ui.strict=1
hg bla
hg history
hg lg --config defaults.lg=-v --config defaults.log=-p
hg rebase
hg qtop
hg email
hg rebas
hg strip

## config edits the right file, and shows sources
hg init r
cd r
HGEDITOR=false hg config -l
HGEDITOR=false hg config -e
hg config -e -l
hg config --shared
hg config --non-shared -l
hg config --source ui.editor --config ui.editor=x
hg config a.b c.d --config a.b=1 --config c.d=2
hg config a.b c --config a.b=1 --config c.d=2 -T json
hg config a.b --config a.b= -T '{name}|{value}|{source}|{defaultvalue}\n'
hg config --debug a --config a.b=1
cd ..
hg config -l

## command hooks get the words as typed, and each option's default
hg init r
cd r
hg phase -r 'null + null' --config 'hooks.pre-phase=env | grep ^HG_ | LC_ALL=C sort'
hg import -p 2 missing --config 'hooks.fail-import=env | grep ^HG_ | LC_ALL=C sort'
hg root surplus --config 'hooks.pre-root=echo before' --config 'hooks.fail-root=echo failed'

## hooks run by priority, and global options with odd values
hg init r
cd r
printf 'a\n' > a
printf '[hooks]\ncommit.b = echo b\ncommit.a = echo a\npriority.commit.a = 1\ncommit.c =\nprecommit = echo $PWD $HG_PARENT1 $HGPLAIN\npre-id = exit 3\npost-cat = kill -9 $$\npost-status = echo $HG_RESULT $HG_PATS\nfail-cat = echo failed\npre-tip = nosuchcommand\npre-log.x = echo $HGPLAIN\npre-log.x:run-with-plain = no\n' > .hg/hgrc
hg ci -Am0 -v
hg id
hg identify --config hooks.pre-identify='exit 3'
hg cat a
hg cat b
hg st a "it's" $'\351'
hg tip
HGPLAIN=1 hg log -q
hg st -v -q
hg st --time --config ui.quiet=1
hg --cwd a st
hg -R a st
hg -R '' st
hg --cwd '' st
hg st --config ui.color=wrong
hg st --color wrong
hg st --pager wrong
hg st --pager true
hg st --encoding ''
hg st -y --config ui.interactive=wrong
hg --config extensions.rebase=! --config extensions.hgext.mq= qseries
hg version -T '{ver}\n'

## debugbuilddag tells of each element, and tags by number
hg init r
cd r
hg debugbuilddag -v '.:a @b +1 $ . *1/2 :c'
hg debugbuilddag --from-existing '. :d +1'

## a lone -q or -v overrides all three settings, and one in a bundle or an alias only its own
hg init r
cd r
hg config ui -q --config ui.verbose=1
hg config ui -qu --config ui.verbose=1
hg config ui --verb -q
hg config ui -q --no-quiet
hg c ui --config 'alias.c=config -q'
HGPLAIN=+strictflags hg config -q ui
HGPLAIN=+strictflags hg -q config ui
HGPLAIN=+strictflags hg log -R .
HGPLAIN=+strictflags hg --config a.b=c config a --config a.c=d
hg s --config extensions.mq=

## wrong values of some settings stop every command, and of others only one that needs them
hg init r
cd r
hg debugbuilddag +1
hg root --config ui.traceback=perhaps
hg init other --config ui.report_untrusted=perhaps
hg root --config format.generaldelta=perhaps
hg log --config diff.showfunc=perhaps
hg log -Tjson --config diff.unified=many
hg heads --config experimental.extendedheader.index=wrong
hg tags -T '{tag}' --config diff.git=perhaps
hg id -r 0 --config experimental.revisions.prefixhexnode=perhaps

## config states the defaults of hg, and starts a file whose lines are numbered alike
hg init r
cd r
hg config -Tjson --config hooks.a=b --config merge-tools.a.args=b --config ui.timeout=1 --config hooks.priority.a=1 --config experimental.graphstyle.parent=x --config alias.a:doc=b
HGEDITOR='echo added >>' hg config -l
hg root
rm -rf .hg/hgrc
HGEDITOR='echo added >>' hg config --non-shared
hg root

## a complaint about the command line is a warning, and the time comes after it
hg init r
cd r
hg root x --color always
hg root x --color debug
hg log -r missing --time
hg -R . init other

## blackbox logs around hooks, and the end of a command without a repository in the first that it opens
printf '[extensions]\nblackbox =\nshare =\n[blackbox]\ntrack = command, commandfinish\nignore = command\n' >> rc
hg init r
hg clone r c
hg clone r c
hg share c s
cd r
hg root x
hg root --config hooks.pre-root=false
hg blackbox -l 2 --config blackbox.date-format=%Y
hg debugbuilddag +2
hg debugbuilddag -n --from-existing '+3 *1/2 *1/2'

## aliases have several names, -R expands variables, and hooks get arguments in single quotes
hg init r
hg -R '~/r' root
hg -R r log -b -R
cd r
hg y --config 'alias.x|y=id'
hg x --config 'alias.x=id $0' y
hg x --config alias.x=email
hg log $'it\047s' --config 'hooks.pre-log=echo $HG_PATS'

## a wrong setting of the interface has the detailed exit code
hg init r --config ui.detailed-exit-code=1 --config ui.verbose=perhaps
hg init r --config ui.quiet=perhaps --config ui.detailed-exit-code=1
hg init r --config ui.detailed-exit-code=1 --config ui.tweakdefaults=perhaps

## the hooks after a push find its bookmarks among its revisions
hg init other
hg init r
cd r
hg debugbuilddag +1
hg bookmark -r 0 m b
printf '[hooks]\npre-push = echo $HG_OPTS\npost-push = echo $HG_OPTS\nfail-push = echo $HG_OPTS\n' > .hg/hgrc
hg push -B m -B gone -r 0 ../other
hg push --all-bookmarks ../other
hg push -B m
hg push --all-bookmarks -B m ../other

## nothing has colour until the command line is understood
hg lgo --config ui.color=debug
hg id --config ui.color=always --cwd missing
hg x --color always --config alias.x=

## an unknown colour is warned of as often as in hg
hg init r
cd r
hg status --config ui.color=always --config color.status.modified=periwinkle
