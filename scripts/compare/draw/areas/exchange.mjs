// Exchange between repositories.
export default { commands: { pull: {}, push: {}, incoming: {}, outgoing: {} } };
