version: 1
title: Named branches
story: |
  You want to try a dark look for the site, while the normal work goes on.

  Every changeset belongs for good to one **branch**, which so far was `default`. `hg branch dark` makes your next commit
  start a new one. `hg update default` takes you back, and `hg branches` lists them all.
setup: |
  hg init
  echo 'body { background: white; }' > style.css
  echo '<h1>Welcome</h1>' > index.html
  hg commit -A -m "Start the site"
goals:
  - say: A changeset on the branch `dark` changes `style.css`.
    revs: branch('literal:dark') and modifies('style.css')
  - say: A changeset on `default` changes `index.html`, without the dark look.
    revs: branch('default') and modifies('index.html') - (branch('literal:dark')::)
hints:
  - Run `hg branch dark`, edit `style.css`, and commit.
  - Run `hg update default` before you touch `index.html`.
solution: |
  hg branch dark
  echo 'body { background: black; }' > style.css
  hg commit -m "Try a dark look"
  hg update default
  echo '<p>We open at nine.</p>' >> index.html
  hg commit -m "Say when we open"
