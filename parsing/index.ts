/** Parsing sentences with a stack of bounded depth. */
export { type Parser, type ParserOptions, trainParser } from "../models/parsing/parser.js";
export { fromRightCorner, rightCorner, stackDepth } from "../models/parsing/right-corner.js";
export { binarise, formatTree, type ParseTree, parseTrees, unbinarise, wordsOf } from "../models/parsing/trees.js";
