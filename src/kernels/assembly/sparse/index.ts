export {
  accumulateStarts,
  copyDiagonal,
  countColumns,
  eliminateFixed,
  longestRow,
  placeColumns,
  scatterTranspose,
} from "./entries";
export { factorIncompletely } from "./incomplete";
export { advanceDirection, dotWithThree } from "./krylov";
export { multiplySparse } from "./multiply";
export { moveBlocks, multiplyThreeSparse, multiplyTwoSparse, unitePatterns } from "./product";
export { copyNonzeros, countNonzeros, measureBonds, measureRows } from "./screening";
export { combineVectors, dotVectors, fillRandomly, invertVector, multiplyVectors } from "./vector";
