// Reading history.
export default {
  commands: {
    log: {},
    annotate: {},
    diff: {},
    export: {},
    grep: {},
    heads: {},
    parents: {},
    tip: {},
    cat: {},
    files: {},
    locate: {},
    manifest: {},
    identify: {},
  },
};
