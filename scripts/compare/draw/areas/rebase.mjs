// Rebase.
export default { extensions: ['rebase'], commands: { rebase: {} } };
