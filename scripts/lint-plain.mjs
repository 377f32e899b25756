// Lint rules that keep a statement to one thing, and a module free of effects.

const MOST_TEMPLATE_LINES = 20;

function standsAlone(node) {
  const { parent } = node;
  return parent.type === 'ExpressionStatement' || (parent.type === 'ForStatement' && parent.test !== node);
}

const noInnerAssignment = {
  create: (context) => ({
    AssignmentExpression(node) {
      if (!standsAlone(node)) context.report({ node, message: 'make this assignment a statement of its own' });
    },
  }),
};

// The built-in rule allows a comma expression in parentheses, which the formatter always adds.
const noCommaExpression = {
  create: (context) => ({
    SequenceExpression(node) {
      context.report({ node, message: 'make each part a statement of its own' });
    },
  }),
};

/** Whether the expression spells an array out, in any of its branches. */
function isArrayLiteral(node) {
  if (node?.type === 'TSAsExpression') return isArrayLiteral(node.expression);
  if (node?.type === 'ConditionalExpression') return isArrayLiteral(node.consequent) || isArrayLiteral(node.alternate);
  return node?.type === 'ArrayExpression' && node.elements.every((element) => element?.type !== 'SpreadElement');
}

const noParallelDeclaration = {
  create(context) {
    const check = (node, target, value) => {
      if (target.type === 'ArrayPattern' && isArrayLiteral(value))
        context.report({ node, message: 'give each variable a statement of its own' });
    };
    return {
      VariableDeclarator: (node) => check(node, node.id, node.init),
      AssignmentExpression: (node) => check(node, node.left, node.right),
    };
  },
};

const shortHtml = {
  create: (context) => ({
    TaggedTemplateExpression(node) {
      const lineCount = node.loc.end.line - node.loc.start.line + 1;
      if (['html', 'svg'].includes(node.tag.name) && lineCount > MOST_TEMPLATE_LINES)
        context.report({ node, message: `split this template into named parts of up to ${MOST_TEMPLATE_LINES} lines` });
    },
  }),
};

const noImportEffect = {
  create: (context) => ({
    Program({ body }) {
      for (const node of body.filter(({ type }) => type.endsWith('Statement')))
        context.report({ node, message: 'importing a module must do nothing; only an entry point runs statements' });
    },
  }),
};

export default {
  meta: { name: 'plain' },
  rules: {
    'no-inner-assignment': noInnerAssignment,
    'no-comma-expression': noCommaExpression,
    'no-parallel-declaration': noParallelDeclaration,
    'short-html': shortHtml,
    'no-import-effect': noImportEffect,
  },
};
