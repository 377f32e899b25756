// A lint rule: whatever catches a failure must look at it.

const MESSAGE = 'this drops any failure unseen; check its code, report it, or use goWithout';

const takesNothing = (handler) => handler?.type.endsWith('FunctionExpression') && !handler.params.length;

const notSwallowed = {
  create: (context) => ({
    CatchClause(node) {
      if (!node.param) context.report({ node, message: MESSAGE });
    },
    CallExpression({ callee, arguments: [first, second] }) {
      const handler = new Map([
        ['catch', first],
        ['then', second],
      ]).get(callee.property?.name);
      if (takesNothing(handler)) context.report({ node: handler, message: MESSAGE });
    },
  }),
};

export default { meta: { name: 'errors' }, rules: { 'not-swallowed': notSwallowed } };
