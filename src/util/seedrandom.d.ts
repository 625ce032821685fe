declare module "seedrandom/lib/xor128.js" {
  import type { PRNG } from "seedrandom";

  export default function xor128(seed: string): PRNG;
}
