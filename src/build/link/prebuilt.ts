import { TOOLCHAIN } from "../toolchain/llvm.js";

export const BUILTINS_ARCHIVE = `${TOOLCHAIN}/lib/wasm32-unknown-wasip1/libclang_rt.builtins.a`;
export const LIBC_ARCHIVE = `${TOOLCHAIN}/lib/wasm32-wasip1/libc.a`;

/** The prebuilt libraries are not instrumented, so only functions that take no pointer may come from them. */
const MATH =
  /^(a?(sin|cos|tan)h?|atan2|exp(2|10|m1)?|log(2|10|1p|b)?|ilogb|pow|sqrt|cbrt|hypot|fabs|fmod|remainder|floor|ceil|trunc|l?l?round|l?l?rint|nearbyint|fmin|fmax|fdim|fma|copysign|ldexp|scalbl?n|nextafter|erfc?|tgamma|__fpclassify|__signbit)[fl]?$/;
const BUILTINS = /^__((mul|div)[sdt]c3|u?(div|mod|mul)[dt]i3|(popcount|clz|ctz|ffs|parity|bswap)[sdt]i2|powi[sdt]f2)$/;

export function isPureLibraryFunction(name: string): boolean {
  return MATH.test(name) || BUILTINS.test(name);
}

export function isLinkerSymbol(name: string): boolean {
  return name === "__dso_handle" || name === "__data_end" || name === "__global_base";
}
