import { expect, test } from "vitest";
import { buildSource } from "../support/build.js";
import { explore } from "../support/explore.js";

const THREADS = 200;

const crowd = (work: string, check = "") => `
#include <assert.h>
#include <pthread.h>
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t table = PTHREAD_RWLOCK_INITIALIZER;
static pthread_barrier_t inside;
static int count, done;
static void *work(void *id) { ${work} return 0; }
int main(void) {
  pthread_t threads[${THREADS}];
  pthread_barrier_init(&inside, 0, ${THREADS / 2});
  pthread_mutex_lock(&lock);
  pthread_rwlock_wrlock(&table);
  for (long i = 0; i < ${THREADS}; i++) pthread_create(&threads[i], 0, work, (void *)i);
  pthread_rwlock_unlock(&table);
  pthread_mutex_unlock(&lock);
  for (int i = 0; i < ${THREADS}; i++) pthread_join(threads[i], 0);
  ${check}
}`;

test("a crowd on one lock takes steps in proportion to its size, and all get their turn", async () => {
  const source = crowd(
    "pthread_mutex_lock(&lock); count++; pthread_mutex_unlock(&lock);",
    `assert(count == ${THREADS});`,
  );
  const { findings, statistics } = explore(await buildSource(source), { runs: 20, strategy: "random" });
  expect(findings).toEqual([]);
  expect(statistics.steps / 20).toBeLessThan(25 * THREADS);
});

test("readers that wait among a crowd of writers still go in together", async () => {
  const source = crowd(`
    if ((long)id & 1) { pthread_rwlock_wrlock(&table); count++; }
    else { pthread_rwlock_rdlock(&table); pthread_barrier_wait(&inside); }
    pthread_rwlock_unlock(&table);`);
  expect(explore(await buildSource(source), { runs: 10, strategy: "random" }).findings).toEqual([]);
});

test("a waiter is not starved by a crowd that polls under the lock", async () => {
  const source = crowd(`
    for (int stop = 0; !stop; pthread_mutex_unlock(&lock)) {
      pthread_mutex_lock(&lock);
      if (!id) done = 1;
      stop = done;
    }`);
  const { findings, statistics } = explore(await buildSource(source), { runs: 30 });
  expect(findings).toEqual([]);
  expect(statistics.cutOffs).toBe(0);
});
