version: 1
title: Ignoring files
story: |
  Your program has been built and run, and `hg status` is now full of leftovers. One file among them is real work.

  Files that match a pattern in `.hgignore` stay out of sight. Start that file with the line `syntax: glob`, and then
  write patterns such as `*.tmp`, one on each line. Commit it, so that everyone gets the same rules.
setup: |
  hg init
  echo 'int main() { return greet(); }' > main.c
  hg commit -A -m "Start the program"
  mkdir build
  echo 'int greet() { return 0; }' > greet.c
  touch build/main.o build/greet.o run.log
goals:
  - say: The objects in `build` are ignored.
    file: build/main.o
    status: ignored
  - say: So is `run.log`.
    file: run.log
    status: ignored
  - say: '`greet.c` and `.hgignore` are committed.'
    revs: . and contains('greet.c') and contains('.hgignore')
    clean: true
hints:
  - '`edit .hgignore` makes the file. Watch the marks in the file list change when you save.'
  - Once `hg status` shows only what matters, `hg add` without a name adds all of it.
solution: |
  cat > .hgignore <<END
  syntax: glob
  build
  *.log
  END
  hg add
  hg commit -m "Add the greeting, and ignore leftovers"
