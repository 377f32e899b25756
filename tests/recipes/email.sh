## a series has an introduction, a summary to confirm, and folded and encoded headers
printf '[extensions]\npatchbomb =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm 'Word, word; word word, word; word word, word; word word, word; word word, word; word.'
printf 'gr\303\274n \n' > b
hg commit -qAm $'Gr\303\274\303\237e aus Bonn und ein sehr langer Titel, der nicht in eine Zeile passt\n\nbody'
HGHOSTNAME=h hg email -n -r 0
HGHOSTNAME=h hg email -n -r 0:1 -f $'Zo\303\253 <z@example.org>' -t a -c b --bcc c --reply-to d -s Series -d --in-reply-to x --flag V2
printf 'me\nSeries\nto\ncc\nn\n' | HGHOSTNAME=h hg email -n -r 0:1 --confirm --config ui.interactive=true
HGHOSTNAME=h hg email -m ../mailbox -r 0:1 -f 'Ann Lee <a@example.org>' -t $'"Lee, Cy" <c@ex\303\244mple.org>, b (Bo)' -s $'Gr\303\274\303\237e' --desc b
HGHOSTNAME=h hg email -m ../mailbox -r 1 -f a -t $'z\303\253@example.org'

## patches and bundles are attached
printf '[extensions]\npatchbomb =\n[email]\nfrom = f\nto = t\ncc =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm $'one\n\nmore'
printf 'b\n' > b
hg commit -qAm two
hg tag -l two.diff
HGHOSTNAME=h hg email -n -r 0 --attach --plain
HGHOSTNAME=h hg email -n -r 0:1 --inline --body
HGHOSTNAME=h hg email -n --bundle --base null --bundlename all --desc a
HGHOSTNAME=h hg email -n --bundle --outgoing

## settings choose the introduction, the flags and the public repository
printf '[extensions]\npatchbomb =\n[patchbomb]\nfrom = f\nto = t\ncc =\n' >> rc
hg init empty
hg init r
cd r
printf 'a\n' > a
hg commit -qAm one
hg bookmark mark
HGHOSTNAME=h hg email -n -B mark -s s --flag x --config patchbomb.intro=always --config 'patchbomb.flagtemplate=R{rev} {flags}'
HGHOSTNAME=h hg email -n -o ../empty --config patchbomb.publicurl=. --config patchbomb.intro=wrong
HGHOSTNAME=h hg email -n -r 0 --config patchbomb.publicurl=../empty
HGHOSTNAME=h hg email -n -o .

## the subject and the text beside an attachment depend on the kind of mail
printf '[extensions]\npatchbomb =\n[email]\nfrom = f\nto = t\ncc =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm one
HGHOSTNAME=h hg email -n -r 0 --inline
HGHOSTNAME=h hg email -n -r 0 --inline -d
HGHOSTNAME=h hg email -n -r 0 --attach --body -d
HGHOSTNAME=h hg email -n -r 0 -s 'word word word word word word word word word word word word word word word word word '
HGHOSTNAME=h hg email -m ../m -r 0 -s ' word '
HGHOSTNAME=h hg email -m ../m -r 0 -s 'word  '
HGHOSTNAME=h hg email -m ../m -r 0 -s $'Two lines\n\nand more  '
HGHOSTNAME=h hg email -m ../m -r 0 -s $'tab\there'
HGHOSTNAME=h hg email -m ../m -r 0 -s $'Gr\303\274\303\237e, \346\227\245\346\234\254\350\252\236 ' --config email.charsets=koi8-r -f 'Ann Lee <a@b>'
HGHOSTNAME=h hg email -m ../m -r 0 -s 'word word word word word word word word word word word word word word word word word '

## addresses are divided by commas alone, and Japanese goes as ISO-2022-JP
printf '[extensions]\npatchbomb =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -Am base
HGHOSTNAME=example.org hg email -r 0 -f ann -t 'bo@example.org; cy@example.org' --mbox ../mailbox
HGHOSTNAME=example.org hg email -r 0 -f 'Ann <ann>' -t 'team: bo, cy;' --mbox ../mailbox --config email.charsets=euc-jp
HGHOSTNAME=example.org hg email -r 0 -f ann -t $'\346\227\245\346\234\254 <bo>' --mbox ../mailbox --config email.charsets=none,iso-2022-jp
