// Every kernel works on memory that TypeScript lays out: none allocates, and none has mutable statics.
// Pointers and steps are in bytes. `../kernels.ts` gives the same functions their TypeScript types.
export { gemm, packedTile } from "./gemm";
export { factorPanel, factorSymmetric, substitute } from "./factor";
export { crossResidual, eliminateCross, largestEntry, squaredNorm } from "./cross";
export { multiplyBlocks, multiplySparse, stridedProduct } from "./product";
export { farChargeCharge, farChargeDipole, farCurlCurl, farDipoleCharge } from "./far";
export { nearIntegrals } from "./near";
export { panelFields } from "./field";
export { cloudIntegral, pointKernel } from "./dual";
