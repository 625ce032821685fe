export { concurrentLines } from "./concurrent-lines.js";
export { minimize } from "./minimize.js";
export { confirm, type ReplayResult, replay } from "./replay.js";
export { type RetestResult, retest } from "./retest.js";
export { type ReproducerSize, sizeOfReproducer } from "./size.js";
export { timeline } from "./timeline.js";
