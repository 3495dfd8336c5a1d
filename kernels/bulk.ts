// Random numbers in bulk, for estimators written in TypeScript.
export { keyStream } from './random/chacha';
export { heapStart } from './random/heap';
export { fillBits, fillUniform } from './random/xoshiro';
export { fillExponential, fillNormal } from './random/ziggurat';
