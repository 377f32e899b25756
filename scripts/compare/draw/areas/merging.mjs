// Updating and merging.
export default { commands: { update: {}, merge: {}, resolve: {}, backout: {}, graft: {} } };
