## config prints a path as typed, and ui.message-output takes effect
hg init r
cd r
printf '[paths]\ndefault = "../else where"\n' > .hg/hgrc
hg config paths
printf '1\n' > f
hg add f --verbose --config ui.message-output=stderr
