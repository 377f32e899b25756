## debugwalk and debugpathcomplete list the working directory's files
hg init r
cd r
mkdir -p d/g
printf 'a\n' > a
printf 'b\n' > d/b
printf 'c\n' > d/g/c
hg commit -qAm first
hg mv d/b moved
printf 'u\n' > untracked
hg debugwalk a missing 'glob:d/**'
hg debugpathcomplete
hg debugpathcomplete --added --removed --full
hg debugpathcomplete q
cd d
hg debugwalk -X g
hg debugpathcomplete ../ g

## debugignore names the line that ignores a file or its folder
hg init r
cd r
printf '^build$ # output\n\nsyntax: glob\n*.o\ninclude:more\n' > .hgignore
printf 'tmp\n' > more
hg debugignore a.o build/x tmp plain
hg debugignore --config ui.ignore=more --config ui.ignore.lost=missing plain

## debugdata, debugindex, debugrename and debugancestor show what is stored
hg init r
cd r
printf 'a\n' > a
hg commit -qAm first
hg copy a b
hg commit -m second
hg debugdata b 0
hg debugdata -c -- -1
hg debugdata a -- -1
hg debugdata a b789
hg debugdata ./a 0
hg debugdata --dir d 0
hg debugindex -m
hg debugindex b -T json
hg debugindex -c b
hg debugrename a b missing
hg debugancestor 0 tip
hg debugancestor 0

## debugcheckstate reports the files that do not fit the parent
hg init r
cd r
printf 'a\n' > a
hg commit -qAm first
hg rename a b
hg commit -m second
hg debugcheckstate
hg debugsetparents 0 'wdir()'
hg debugcheckstate
hg debugdirstate --all --no-dates

## debugdate takes a whole year only if it is told to
hg debugdate '2006-02-01 13:00:30 -0500'
hg debugdate 2006
hg debugdate -e 2006

## a minimal rebuild of the dirstate keeps the marks of a merge
hg init r
cd r
printf 'a\n' > a
hg commit -qAm first
printf 'one\n' > a
hg commit -m one
hg update -q 0
printf 'two\n' > a
hg commit -qm two
hg merge -q -t :local
hg debugrebuilddirstate --minimal

## debugchangedfiles tells what a merge did itself
hg init r
cd r
printf '1\n2\n3\n' > both
printf 'k\n' > kept
printf 'o\n' > one
printf 'g\n' > gone
hg commit -qAm base
printf 'one\n2\n3\n' > both
printf 'more\n' >> kept
printf 'more\n' >> one
hg commit -m left
hg update -q 0
printf '1\n2\nthree\n' > both
hg remove kept
printf 'n\n' > new
hg commit -qAm right
hg merge -t :other
hg revert -r 1 -C one
printf 'more\n' >> new
hg remove gone
hg copy one copied
hg commit -m merge
hg debugchangedfiles --compute .
hg debugchangedfiles --compute 2
hg debugchangedfiles 2
hg rename one two
hg debugchangedfiles --compute 'wdir()'
