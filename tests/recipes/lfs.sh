## lfs keeps content in the user's cache, and sends it where lfs.url says
printf '[extensions]\nlfs =\n[lfs]\ntrack = size(">3B") & !**.c\nurl = null://\n' > rc
hg init r
cd r
printf 'large\n' > a
printf 'large too\n' > a.c
printf 's\n' > b
hg commit -Avm 0
hg copy a c
hg commit -m 1
printf 'now large\n' > b
hg commit --amend -m 1
hg log -T '{lfs_files}|{lfs_files % "{file} {lfsoid} {lfspointer} {lfspointer.size}"}\n'
hg init ../e
hg push ../e
hg -R ../e update
hg clone . ../c
hg clone --pull . ../p
printf '[track]\n** = bad(\n' > .hglfs
hg commit -Am 2
printf '[track]\npath:b = none()\n** = all()\n' > .hglfs
printf 'larger still\n' > b
hg commit -Am 2
hg log -r . -T '{lfs_files}\n'

## verify --no-lfs passes over content that is missing
printf '[extensions]\nlfs=\n[lfs]\ntrack=**.l\nurl=null://\n' >> rc
hg init r
cd r
printf 'x\n' > x.l
hg commit -Am0
hg verify
rm -rf .hg/store/lfs
rm -rf ../.cache
hg verify --no-lfs
