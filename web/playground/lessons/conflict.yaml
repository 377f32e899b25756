version: 1
title: A conflict
story: |
  You moved the party to Saturday. Meanwhile, a teammate moved it to the garden. Both changes are right, but they are on
  the same line, so Mercurial cannot choose.

  A merge then stops, and leaves both versions in the file between **conflict markers**. Edit the file until it is right,
  say so with `hg resolve --mark`, and commit. `hg merge --abort` gets you out.
setup: |
  hg init
  printf 'You are invited!\nFriday, in the kitchen\nBring a friend.\n' > invitation.txt
  hg commit -A -m "Write the invitation"
  printf 'You are invited!\nFriday, in the garden\nBring a friend.\n' > invitation.txt
  hg commit -u 'Teammate <teammate@example.org>' -m "Move to the garden"
  hg update 0
  printf 'You are invited!\nSaturday, in the kitchen\nBring a friend.\n' > invitation.txt
  hg commit -m "Move to Saturday"
goals:
  - say: The two heads are merged.
    revs: tip and (merge()::)
  - say: The invitation says Saturday and garden, with no markers and no old words left.
    file: invitation.txt
    rev: tip
    contains: [Saturday, garden]
    lacks: ['<<<<', '====', '>>>>', Friday, kitchen]
hints:
  - After `hg merge`, choose the file in the list to see all three versions.
  - Neither side alone is right. Edit the result, mark it as resolved, and commit.
solution: |
  hg merge || echo "There is a conflict."
  cat > invitation.txt <<END
  You are invited!
  Saturday, in the garden
  Bring a friend.
  END
  hg resolve --mark invitation.txt
  hg commit -m "Merge: Saturday, in the garden"
