// Shell scripts from which real hg makes the repositories that tests read.

export const FORMATS = {
  'the default format': '',
  zlib: 'revlog-compression=zlib',
  zstd: 'revlog-compression=zstd',
  'no sparse revlog': 'sparse-revlog=no',
  'no general delta': 'usegeneraldelta=no sparse-revlog=no revlog-compression=zlib',
  'no share-safe': 'use-share-safe=no',
  'no dotencode': 'dotencode=no',
  'no fncache': 'usefncache=no',
  'no store': 'usestore=no use-share-safe=no',
  'bookmarks in the store': 'bookmarks-in-store=yes',
  'a persistent nodemap': 'use-persistent-nodemap=yes',
  'dirstate-v2': 'use-dirstate-v2=yes',
};

export const formatOptions = (settings) =>
  settings
    .split(' ')
    .filter(Boolean)
    .map((setting) => `--config format.${setting}`)
    .join(' ');

/** Bytes that do not compress, so that a revlog outgrows inline storage. */
export const NOISE = `noise() { node -e 'let s=+process.argv[1];process.stdout.write(Buffer.from(Array.from({length:+process.argv[2]},()=>(s=s*48271%2147483647)>>8)))' "$@"; }`;

/** Branches, merges, copies, tags, bookmarks, phases, odd names and odd content, with uncommitted changes on top. */
export const history = (settings = '') => String.raw`
  ${NOISE}
  hg init ${formatOptions(settings)} .
  day=0
  ci() { day=$((day + 1)); hg commit -q -A -d "$((1200000000 + day * 2000000)) $((day % 3 * 5400 - 3600))" "$@"; }
  long=a-folder-with-a-long-name/Another.Long_Folder./and.i/one-more-folder-for-luck/$(printf 'N%.0s' $(seq 40)).txt
  mkdir -p src/lib docs aux "$(dirname $long)"
  printf 'int main()\n{\n\tone();\n\ttwo();\n\tthree();\n\n\tfour();\n\tfive();\n\tsix();\n\tseven();\n\teight();\n}\n' > src/main.c
  seq 40 > src/lib/numbers.txt; echo guide > 'docs/User Guide.txt'; echo dot > .hidden; echo device > aux/con.h; echo long > $long
  printf 'no newline' > tail; printf '\001\nlooks like metadata\n' > meta; : > empty; printf 'dos\r\nlines\r\n' > dos.txt
  printf 'syntax: glob\n*.o\nbuild\n' > .hgignore
  ci -m 'First changeset' -u 'Test One <one@example.com>'
  sed -i 's/two/TWO/' src/main.c; noise 1 140000 > big.bin; printf '#!/bin/sh\n' > run; chmod +x run; ln -s src/main.c link
  echo café > café.txt; echo legacy > $'caf\xe9.old'
  ci -m $'Fix bug 12: naïve code\n\nThe second paragraph is long enough to be wrapped, with a well-known hyphen and <markup> & "quotes" in it.\n* a bullet' -u 'Tést Two <two@example.org>'
  hg tag -d '1205000000 0' v1.0
  hg branch -q stable; sed -i 's/seven();/seven(7);  /' src/main.c; echo 41 >> src/lib/numbers.txt; ci -m 'Start stable'
  hg copy src/lib/numbers.txt copy.txt; echo 42 >> copy.txt; chmod -x run; ci -m 'Copy numbers' -u test.user@example.com
  hg update -q default; hg rename src/main.c src/app.c; sed -i 's/one/ONE/' src/app.c; hg remove empty; ci -m 'Rename main'
  hg merge -q --tool :merge stable; ci -m 'Merge stable'
  hg tag -d '1214000000 0' v1.1 release-1
  hg update -q 1; hg branch -q old-line; noise 2 300 > big.bin; printf 'still none' > tail; ci -m 'Old line'
  ci --close-branch -m 'Close old line'
  hg update -q stable; sed -i '5d;20s/$/ twenty/' src/lib/numbers.txt; ci -m 'BUG in numbers'
  hg update -q default; hg graft -q 10; hg bookmark feature; sed -i 's/\tfour/    four/;s/^$/\n/' src/app.c; ci -m 'Change spaces'
  hg bookmark -r 3 other; hg tag --local -r 4 local-tag; hg update -q 7; echo secret > secret.txt; ci --secret -m 'A secret head'
  hg phase -q --public 3; hg update -q feature
  echo more >> copy.txt; echo new > new.txt; hg add new.txt; hg copy dos.txt dos2.txt; hg remove meta; rm tail; echo u > unknown.txt; echo o > src/app.o
`;

export const SMALL = `hg init . && echo one > a && hg commit -qAm first && echo two >> a && printf '#!/bin/sh' > run && chmod +x run && ln -s a link && hg commit -qAm second`;

/** Amended, pruned, split, divergent and orphaned changesets. */
export const EVOLVED = String.raw`
  hg init . && printf '[experimental]\nevolution = all\n' > .hg/hgrc
  mk() { echo $1 > $1; hg commit -qAm $1; }; id() { hg log --hidden -r "desc('re:^$1$')" -T '{node}'; }
  mk base; mk old; hg commit -q --amend -m amended; mk pruned; hg debugobsolete -q --record-parents $(id pruned)
  hg update -q 0; mk whole; mk orphan; hg update -q 0; mk half1; mk half2; hg debugobsolete -q $(id whole) $(id half1) $(id half2)
  hg update -q 0; mk rival; hg debugobsolete -q -u other $(id old) $(id rival)
  hg update -q 0; mk published; hg update -q 0; mk late; hg debugobsolete -q $(id published) $(id late); hg phase -q --hidden --public $(id published)
`;

export const REWRITING = '[ui]\neditor = true\n[extensions]\nrebase =\nhistedit =\nstrip =\nrecord =\n';
export const EVOLUTION = '[experimental]\nevolution = all\n';
