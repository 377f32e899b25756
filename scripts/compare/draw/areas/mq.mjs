// Patch queues.
export default { extensions: ['mq'], commands: { qnew: {}, qpush: {}, qpop: {}, qrefresh: {} } };
