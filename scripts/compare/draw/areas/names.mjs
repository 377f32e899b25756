// Bookmarks, branches, tags and phases.
export default { commands: { bookmarks: {}, branch: {}, branches: {}, phase: {}, tag: {}, tags: {}, summary: {} } };
