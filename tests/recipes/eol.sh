## the rules of .hgeol change with the revision, and may set [eol]
printf '[extensions]\neol =\n[eol]\nnative = CRLF\n' > rc
hg init r
cd r
printf 'one\n' > a.txt
hg commit -Am 0
printf '[patterns]\n**.txt = native\n**.x = odd\n' > .hgeol
printf 'two\r\n' > a.txt
hg commit -Am 1
hg update null
hg cat --decode -r 1 a.txt
hg update 0
hg update -v 1
hg update 1
hg update 0
hg update -C 1
printf 'mixed\r\nends\n' > a.txt
hg commit -m 2
hg commit --amend -m 2
printf '[patterns]\n**.txt = native\n[eol]\nonly-consistent = no\n' > .hgeol
hg commit -m 2
hg config encode
hg clone . ../copy
printf '%%include other\n' > .hgeol
hg status

## eol offers its filters by name
printf '[extensions]\neol =\n[encode]\n** = cleverencode:\n[decode]\n** = cleverdecode:\n' > rc
hg init r
cd r
printf 'one\r\n' > a
hg commit -Am 0
hg cat a
hg cat --decode a

## with only binary rules, all other files must have consistent line ends
printf '[extensions]\neol=\n' >> rc
hg init r
cd r
printf '[patterns]\n*.txt = BIN\n' > .hgeol
printf 'one\r\ntwo\n' > a
hg commit -Am0
