## --root warns of files outside it, and of a folder that is nowhere
hg init r
cd r
printf '1\n' > a
hg commit -qAm0
hg diff --root d a
hg diff --root d -c 0

## -B loses the mark of a missing newline where it skips lines, and the context may be negative
hg init r
cd r
printf '1\n2\n3\n' > a
hg commit -qAm0
printf '1\n\n2\nx' > a
hg diff -B
hg diff -U -1
hg diff --config diff.unified=
hg diff -U 1 --config diff.unified=x

## a Git diff can name both contents, and say how like its source a copy is
hg init r
cd r
printf '1\n2\n3\n' > a
hg commit -qAm0
hg rename a b
printf '1\n2\n4\n' > b
printf 'n\000' > n
hg add n
hg diff --git --config experimental.extendedheader.index=6 --config experimental.extendedheader.similarity=true
hg diff --git --no-binary --config experimental.extendedheader.index=short
hg diff --git --config experimental.extendedheader.index=50
hg diff --git --config experimental.extendedheader.index=wrong

## annotate shows a changeset's files before it refuses a missing one, and {lines} has numbers only
hg init r
cd r
printf '1\n2' > a
hg commit -qAm0
hg annotate missing a
hg annotate -r 'wdir()' missing a
hg annotate -u -T '{path}\n{lines}' a

## export makes no folder, and a bookmark wins over arguments
hg init r
cd r
printf '1\n' > a
hg commit -qAm0
hg export -B missing 0

## grep shows only the first of empty matches, and nothing if a working file cannot be read
hg init r
cd r
printf 'a x b\n' > a
printf 'x\n' > b
hg commit -qAm0
hg grep -T '{texts % "{matched}[{text}]"}\n' 'x*'
rm -rf b
mkdir -p b
hg grep x
