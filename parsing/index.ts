/** Parsing sentences with a stack of bounded depth. */
export { type Parser, type ParserOptions, trainParser } from "./parser.js";
export { fromRightCorner, rightCorner, stackDepth } from "./right-corner.js";
export { binarise, formatTree, type ParseTree, parseTrees, unbinarise, wordsOf } from "./trees.js";
