// The log of commands.
export default {
  weight: 1,
  extensions: ['blackbox'],
  commands: { blackbox: {} },
  settings: {
    'blackbox.date-format': ['%Y', '%H:%M'],
    'blackbox.ignore': ['command'],
    'blackbox.track': ['command', 'commandfinish'],
    'blackbox.logsource': true,
    'blackbox.maxfiles': true,
    // The lines' lengths vary with the process id, so a size must be far from theirs.
    'blackbox.maxsize': ['10', '1MB'],
  },
  // hgwasm logs the commands that run in a repository. hg's other events tell of its insides.
  beforeInit: (world) => world.configure('blackbox.track=none'),
  afterInit: (world) => world.configure('blackbox.track=command, commandfinish', '.hg/hgrc'),
};
