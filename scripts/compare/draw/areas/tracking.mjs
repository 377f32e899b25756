// Tracking and committing files.
export default {
  commands: {
    add: {},
    addremove: {},
    copy: {},
    forget: {},
    purge: {},
    remove: {},
    rename: {},
    revert: {},
    status: {},
    commit: {},
  },
};
