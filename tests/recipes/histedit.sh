## The arguments are checked before the working directory, and only the named changesets for tags
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
hg tag -l t
printf 'x\n' > a
hg histedit 1 2
hg histedit 2
hg histedit 1
hg revert -aC
hg histedit --abort -T json
hg histedit 1 -T '{nodechanges}{reporoot}\n'

## An untracked file that is in the way stops an edit before it starts
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
hg rm b
hg commit -qAm gone
printf 'other\n' > b
hg histedit 1

## A fold passes through the parent, and saves its message
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
printf 'd\n' > d
hg commit -qAm d
printf 'e\n' > e
hg commit -qAm e
hg bookmark m
HGEDITOR=false hg histedit 1
printf 'p rev(1)\nf rev(2)\nf rev(3)\nr rev(4)\n' | HGEDITOR=false hg histedit --commands - 1
hg summary
hg abort
printf 'p rev(1)\nf rev(2)\nf rev(3)\nr rev(4)\n' | HGEDITOR=cat hg histedit --commands - 1 -T json

## The rest of a plan obeys the same rules
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
printf 'd\n' > d
hg commit -qAm d
printf 'e rev(1)\nf rev(2)\nf rev(3)\n' | hg histedit --commands - 1
HGEDITOR=cat hg histedit --edit-plan
printf 'f rev(1)\np rev(2)\np rev(3)\n' | hg histedit --commands - --edit-plan
printf 'd rev(1)\np rev(2)\n' | hg histedit --commands - --edit-plan
printf 'p 123456\nx 1\n' | hg histedit --edit-plan --commands -
printf 'd rev(1)\np rev(3)\np rev(2)\n' | hg histedit --commands - --edit-plan
hg histedit -c

## A description may choose its verb and its place
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'first\n' > first
hg commit -qAm first
printf 'second\n' > second
hg commit -qAm second
printf '1\n' > x
hg commit -qAm 'roll! first'
printf '2\n' > y
hg commit -qAm 'DROP! none'
HGEDITOR=cat hg histedit 1 --config experimental.histedit.autoverb=1

## One transaction keeps its work at a stop, and none of it at a failure
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
printf 'd\n' > d
hg commit -qAm d
printf '[histedit]\nsingletransaction = 1\n' >> ../rc
printf 'p rev(2)\ne rev(1)\np rev(3)\n' | hg histedit --commands - 1
hg histedit --abort
printf 'p rev(2)\nm rev(1)\np rev(3)\n' | HGEDITOR=false hg histedit --commands - 1
hg histedit --abort

## With --keep, public changesets and merges can be copied
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
hg update -qC 0
printf 'c\n' > c
hg commit -qAm c
hg merge -q 1
hg commit -qAm merge
printf 'd\n' > d
hg commit -qAm d
hg phase -p .
printf 'p rev(2)\np rev(4)\np rev(3)\n' | hg histedit --commands - 2
printf 'p rev(2)\np rev(4)\np rev(3)\n' | hg histedit --commands - 2 -k

## An abort brings back what was stripped meanwhile
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
printf 'd\n' > d
hg commit -qAm d
printf 'p rev(2)\ne rev(1)\np rev(3)\n' | hg histedit --commands - 1
hg debugstrip -f 3
mv -T .hg/histedit-state ../state
hg debugstrip -f 3
mv -T ../state .hg/histedit-state
hg histedit --abort

## A fold that undoes its changeset, a base, and a conflict that ends empty
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
hg rm b
hg commit -qAm gone
printf 'c\n' > a
hg commit -qAm c
printf 'd\n' > a
hg commit -qAm d
hg bookmark m
printf 'p rev(1)\nf rev(2)\nb rev(0)\np rev(4)\np rev(3)\n' | hg histedit --commands - 1
hg resolve -at :local
hg histedit -c
hg log -G -T '{rev} {files} {bookmarks}\n'

## Only an abort goes without a backup
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'c\n' > c
hg commit -qAm c
printf '[rewrite]\nbackup-bundle = 0\n' >> ../rc
printf 'p rev(2)\ne rev(1)\n' | hg histedit --commands - 1
hg histedit --abort
printf 'p rev(2)\np rev(1)\n' | hg histedit --commands - 1


## The template of a summary keeps its quotes
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
HGEDITOR=cat hg histedit 1 --config 'histedit.summary-template="{desc}"'


## A missing file stops an edit from going on
printf '[extensions]\nrebase =\nhistedit =\n' >> rc
hg init r
cd r
printf 'a\n' > a
hg commit -qAm a
printf 'b\n' > b
hg commit -qAm b
printf 'pick wdir()\n' | hg histedit --commands - 1
printf 'e rev(1)\n' | hg histedit --commands - 1
rm -rf a
hg histedit -c
