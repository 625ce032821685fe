import fc from "fast-check";

function pathsIn(value: unknown, path: string[] = []): string[][] {
  if (typeof value !== "object" || value === null) return [path];
  return [path, ...Object.entries(value).flatMap(([key, inner]) => pathsIn(inner, [...path, key]))];
}

/** Copies of `original` with any value, or none, in one of the fields that `outline` has at any depth. */
export function damaged(original: object, outline: object = original): fc.Arbitrary<object> {
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.integer(), fc.nat(70), fc.constant(undefined));
  return fc.tuple(fc.noBias(fc.constantFrom(...pathsIn(outline).slice(1))), value).map(([path, replacement]) => {
    const copy = structuredClone(original);
    const parent = path.slice(0, -1).reduce((inner, key) => Reflect.get(inner, key), copy);
    Reflect.set(parent, path[path.length - 1], replacement);
    return copy;
  });
}
