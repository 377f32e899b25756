## a patch that fails midway leaves what it applied, and with --no-commit tracks nothing
hg init r
cd r
printf '1\n' > a
hg commit -qAm0
printf -- '--- /dev/null\n+++ b/n\n@@ -0,0 +1 @@\n+n\n--- a/a\n+++ b/a\n@@ -1 +1 @@\n-1\n+2\n--- x\n+++ x\n@@ -1 +1 @@\n-1\n+2\n' | hg import --no-commit -

## a hunk whose lines do not match its header is refused, even with --partial
hg init r
cd r
printf '1\n2\n' > a
hg commit -qAm0
printf -- '--- a/a\n+++ b/a\n@@ -1 +1 @@\n-1\n-2\n+3\n' | hg import --partial -m m -
printf '*** a/a\n--- b/a\n***************\n*** 1,3 ****\n  1\n! 2\n--- 1,2 ----\n  1\n! 3\n' | hg import -m m -
printf -- '--- a/a\n+++ b/a\n@@ -1,2 +1,2 @@\n 1\n' | hg import -m m -

## rejects keep their text as it was written
hg init r
cd r
printf '1\n' > a
hg commit -qAm0
printf -- '--- a/a\n+++ b/a\n@@ -1 +1,2 @@ main()\nunsigned\n+2\n' | hg import -m m -
printf 'diff --git a/b b/b\nGIT binary patch\nliteral 2\nJc$~{)0002q0B-;Q\n\n' | hg import -m m -

## a rename removes its source even if its target is taken, and --partial commits that
hg init r
cd r
printf '1\n' > a
printf '1\n' > b
hg commit -qAm0
printf 'diff --git a/a b/b\nrename from a\nrename to b\n--- a/a\n+++ b/b\n@@ -1 +1 @@\n-1\n+2\n' | hg import --partial -m m -
printf 'diff --git a/b b/b\nnew file mode 100644\n' | hg import --partial -m m -

## Git headers without hunks need their files, and only tracked ones
hg init r
cd r
printf 'u\n' > u
printf 'diff --git a/z b/z\n' | hg import -m m -
printf 'diff --git a/z b/z\nold mode 100644\nnew mode 100755\n' | hg import -m m -
printf 'diff --git a/z b/z\ndeleted file mode 100644\n' | hg import -m m -
printf 'diff --git a/z b/z\ndeleted file mode 100644\n' | hg import -m m --bypass -
printf 'diff --git a/u b/u\ndeleted file mode 100644\n' | hg import -m m -
printf 'diff --git a/u/v b/u/v\nnew file mode 100644\n' | hg import -m m -

## Git's a/ and b/ go with -p0 too, and new files are announced and checked
hg init r
cd r
printf 'diff --git a/con b/con\nnew file mode 100644\n--- /dev/null\n+++ b/con\n@@ -0,0 +1 @@\n+x\n' | hg import -v -p0 -m m -

## without /dev/null, only a patch with one name on both sides creates a file
hg init r
cd r
printf -- '--- a/n\n+++ b/n.new\n@@ -0,0 +1 @@\n+x\n' | hg import -m m -
printf -- '--- a/n\n+++ b/n\n@@ -0,0 +1 @@\n+x\n' | hg import -m m -

## a header field after a diff starts another patch, if the input opens with one
hg init r
cd r
printf 'Index: a\n===\n--- /dev/null\n+++ b/a\n@@ -0,0 +1 @@\n+x\nIndex: b\n===\n--- /dev/null\n+++ b/b\n@@ -0,0 +1 @@\n+x\n' | hg import -
printf 'From: a\nSubject: s\n\none\nNote: x\n--- /dev/null\n+++ b/c\n@@ -0,0 +1 @@\n+x\nFrom: b\nSubject: t\n\n--- /dev/null\n+++ b/d\n@@ -0,0 +1 @@\n+x\n' | hg import -
printf 'bare\n--- /dev/null\n+++ b/e\n@@ -0,0 +1 @@\n+x\n\n# HG changeset patch\n# User u\ntwo\n\n--- /dev/null\n+++ b/f\n@@ -0,0 +1 @@\n+x\n' | hg import -

## a mail gives its sender and subject in any character set, but not its date
hg init r
cd r
printf 'From: =?utf-8?q?Zo=C3=AB?= <z@example.org>\nDate: 6 Dec 2006 13:18 GMT\nSubject: [PATCH] =?iso-8859-1?b?Y2Fm6Q==?= au =?UTF-8?Q?l?=\n =?UTF-8?Q?ait?= =?unknown?q?=E9?=\n\n--- /dev/null\n+++ b/a\n@@ -0,0 +1 @@\n+x\n' | hg import -

## a MIME mail with CRLF has a patch with LF
hg init r
cd r
printf 'From: a\r\nSubject: s\r\nContent-Type: text/plain\r\n\r\n--- /dev/null\r\n+++ b/a\r\n@@ -0,0 +1 @@\r\n+x\r\n' | hg import -

## --secret applies to a changeset that is there already
hg init r
cd r
printf '1\n' > a
hg commit -qAm0
hg export -o ../p
hg import --secret --exact --bypass ../p

## a patch can be named by a file: address, and applied by another program
hg init r
cd r
printf '1\n' > a
hg commit -qAm0
printf 'm\n--- a/a\n+++ b/a\n@@ -1 +1 @@\n-1\n+2\n' > ../p
hg import file://elsewhere/p
hg import file:../p --config ui.patch=false
hg import ../p --partial --no-commit --config ui.patch=false
hg import ../p -v --config 'ui.patch=echo 2 > a; echo patching file a; echo Hunk with fuzz; true'

## an uncommitted merge stops even a forced import
hg init r
cd r
printf '1\n' > a
hg commit -qAm0
hg update -q null
printf '1\n' > b
hg commit -qAm1
hg merge -q 0
printf -- '--- a/a\n+++ b/a\n@@ -1 +1 @@\n-1\n+2\n' > ../p
hg import -f --no-commit ../p
hg import -f -m m ../p
hg import --bypass -m m ../p

## the first telling line says how an input is divided
hg init r
cd r
printf 'From: a\nSubject: s\n\none\n--- /dev/null\n+++ b/n0\n@@ -0,0 +1 @@\n+x\nFrom: b\nSubject: t\n\ntwo\nNote: x\nthree\n--- /dev/null\n+++ b/n1\n@@ -0,0 +1 @@\n+x\n' | hg import -
printf 'From: a\nSubject: s\n\n# HG changeset patch\none\n\n--- /dev/null\n+++ b/n2\n@@ -0,0 +1 @@\n+x\n# HG changeset patch\ntwo\n\n--- /dev/null\n+++ b/n3\n@@ -0,0 +1 @@\n+x\nFrom: b\nSubject: t\n\ntwo\n--- /dev/null\n+++ b/n4\n@@ -0,0 +1 @@\n+x\n' | hg import -
printf 'From: a\nSubject: s\n\none\nFrom here\ntwo\n--- /dev/null\n+++ b/n5\n@@ -0,0 +1 @@\n+x\n' | hg import -
printf 'one\nNote: x\ntwo\n--- /dev/null\n+++ b/n6\n@@ -0,0 +1 @@\n+x\nIndex: y\nz\n--- /dev/null\n+++ b/n7\n@@ -0,0 +1 @@\n+x\n' | hg import -
printf 'Hello\n\n# HG changeset patch\none\n\n--- /dev/null\n+++ b/n8\n@@ -0,0 +1 @@\n+x\n' | hg import -
printf 'From: a\nSubject: s\n\none\ndiff --git a/n9 b/n9\nnew file mode 100644\nFrom: b\nSubject: t\n\ntwo\ndiff --git a/m b/m\nnew file mode 100644\n' | hg import -

## a description may quote the line that starts an exported patch
hg init r
cd r
printf '# HG changeset patch\n# User ann\nfirst\n# HG changeset patch\n# User quoted\n\n--- /dev/null\n+++ b/a\n@@ -0,0 +1 @@\n+x\n' | hg import -
hg log -v

## a patch meets the files as they lie, without the filters of eol
printf '[extensions]\neol =\n' >> rc
hg init r
cd r
printf 'a\nb\n' > a
printf '[patterns]\n** = CRLF\n' > .hgeol
hg commit -Am base
printf -- '--- a/a\n+++ b/a\n@@ -1,2 +1,2 @@\n a\n-b\n+c\n--- /dev/null\n+++ b/n\n@@ -0,0 +1,1 @@\n+new\n' | hg import -m patched -

## a removal that fits further down keeps the rest, copies follow uncommitted ones, and a partial patch ends only its file
hg init r
cd r
printf 'a\nb\n' > a
printf 'b\n' > b
hg commit -Am base
printf -- '--- a/a\n+++ /dev/null\n@@ -1,1 +0,0 @@\n-b\n' | hg import -m moved -
printf 'diff --git a/a b/c\nrename from a\nrename to c\ndiff --git a/b b/a\nrename from b\nrename to a\n' | hg import --no-commit -
printf 'diff --git a/c b/d\nrename from c\nrename to d\n' | hg import -f -m chained -
printf -- '--- a/a\n+++ b/a\n@@ -1,1 +1,1 @@\n-x\n+y\n' > ../misfit
hg import -f --partial -m partial ../misfit ../misfit
