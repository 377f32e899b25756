// Inlines the kernels' small helpers. The compiler's own way is a decorator on each, which is not valid TypeScript
// and which the linter and formatter therefore cannot read.
import binaryen from 'assemblyscript/binaryen';

const LARGEST_INLINED = 60;

export default class InlineHelpers {
  afterCompile(module) {
    binaryen.setOptimizeLevel(3);
    binaryen.setAlwaysInlineMaxSize(LARGEST_INLINED);
    module.runPasses(['simplify-locals', 'vacuum', 'inlining-optimizing']);
  }
}
