// Node calls one WebAssembly function from another at the cost of spilling every vector, and the compiler
// inlines only the tiniest. This pass inlines the helpers that hot loops are made of.
import binaryen from 'assemblyscript/binaryen';

const LARGEST_INLINED = 220;

export default class {
  afterCompile(module) {
    binaryen.setOptimizeLevel(3);
    binaryen.setOneCallerInlineMaxSize(LARGEST_INLINED);
    module.optimize();
    binaryen.setAlwaysInlineMaxSize(LARGEST_INLINED);
    module.runPasses(['inlining-optimizing']);
  }
}
