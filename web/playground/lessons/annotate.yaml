version: 1
title: Who wrote this line?
story: |
  The server gives up after 3 seconds, and nobody remembers why. Before you change it, find the reason.

  `hg annotate` shows the changeset that last touched each line. A tidy-up can hide the real one: `-w` looks past changes
  of white space.
setup: |
  hg init
  printf 'port=80\ntimeout=30\nretries=1\n' > server.conf
  hg commit -A -m "Configure the server"
  printf 'port=80\ntimeout=3\nretries=1\n' > server.conf
  hg commit -u 'Teammate <teammate@example.org>' -m "Keep the queue short at peak hours"
  printf 'port=80\ntimeout=3\nretries=5\n' > server.conf
  hg commit -m "Be more patient"
  printf 'port = 80\ntimeout = 3\nretries = 5\n' > server.conf
  hg commit -m "Tidy the settings"
goals:
  - say: Put a bookmark named `reason` on the changeset that really set the timeout to 3.
    revs: bookmark('reason') and desc('peak hours')
hints:
  - Compare `hg annotate -un server.conf` with `hg annotate -unw server.conf`.
  - '`hg bookmark -r NUMBER reason` marks a changeset.'
solution: |
  hg annotate -unw server.conf
  hg bookmark -r 1 reason
