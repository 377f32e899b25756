/** The operations of extensions that can stop halfway. The code that ends one loads when it is needed. */
import { leaves, type Operation, rewriting } from '../../operations/unfinished';

export const REBASE: Operation = {
  ...rewriting('rebase', 'rebasestate'),
  refusal: {
    message: 'rebase in progress',
    hint: "use 'hg rebase --continue', 'hg rebase --abort', or 'hg rebase --stop'",
  },
  advice: 'To continue:    hg rebase --continue\nTo abort:       hg rebase --abort\nTo stop:        hg rebase --stop',
  abort: async (repo) => (await import('./rebase/abort')).abortRebase(repo),
  resume: async (repo) => (await import('./rebase/run')).continueRebase(repo),
  summarize: async (repo) => (await import('./rebase/state')).summarizeRebase(repo.unfiltered),
};

export const HISTEDIT: Operation = {
  ...rewriting('histedit', 'histedit-state'),
  allowsCommit: true,
  abort: async (repo) => (await import('./histedit/histedit')).abortHistedit(repo),
  summarize: async (repo) => (await import('./histedit/state')).summarizeHistedit(repo.unfiltered),
  // In the state, each step that is left has a line with its verb before one with its changeset.
  needs: (repo, node) => new RegExp(`^[a-z_]+\\n${node}$`, 'm').test(repo.hg.readString('histedit-state')),
};

export const TRANSPLANT: Operation = {
  name: 'transplant',
  isUnderWay: leaves('transplant/journal'),
  refusal: { message: 'transplant in progress', hint: "use 'hg transplant --continue' or 'hg transplant --stop'" },
  clearedFile: 'transplant/journal',
  continueWith: 'hg transplant --continue',
  advice: 'To continue:    hg transplant --continue\nTo stop:        hg transplant --stop',
};
