import { beforeAll, expect, it } from "vitest";
import { buildSource } from "../support/build.js";

const SOURCE = `struct node { struct node *next; };
struct item { struct node node; int payload; unsigned ready : 1, done : 1; short slots[4]; };
int *counter = &(int){ 5 };
__attribute__((noinline)) int contained(struct node *node) { struct item *item = (struct item *)node; return item->payload; }
__attribute__((noinline)) int neighbour(struct item *items) { return items[2].payload; }
__attribute__((noinline)) int indexed(struct item *item, int i) { return item->slots[i]; }
__attribute__((noinline)) int flags(struct item *item) { return item->done; }
void *volatile p;
int main(void) { return contained(p) + neighbour(p) + indexed(p, *counter) + flags(p); }`;

let info;
beforeAll(async () => {
  ({ info } = await buildSource(SOURCE));
});

it.each([
  ["contained", "item->payload"],
  ["neighbour", "items[2].payload"],
  ["indexed", "item->slots[]"],
  ["flags", "item->ready/done"],
])("names the access in %s %s", (within, name) => {
  const sites = info.sites.filter(({ location }) => info.locations[location].function === within);
  expect(sites.map((site) => site.name)).toContain(name);
});

it("names a compound literal after the variable that points to it", () => {
  expect(info.globals.map(({ name }) => name)).toContain("*counter");
});
