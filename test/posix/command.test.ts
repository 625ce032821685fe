import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { snarl, snarlFuzz, testFolder } from "../support/cli.js";

function folderWith(source) {
  const cwd = testFolder();
  writeFileSync(join(cwd, "program.c"), source);
  return { cwd };
}

const COUNTER = `
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

static atomic_int total;

static void *add(void *name)
{
	printf("%s has %5.1f%%\\n", (char *)name, 12.5 * 4);
	total = total + 1;
	return NULL;
}

int main(void)
{
	pthread_t other;

	pthread_create(&other, NULL, add, "other");
	add("main");
	pthread_join(other, NULL);
	fprintf(stderr, "the total is %d\\n", total);
	assert(total == 2);
}`;

test("a program prints nothing while it is fuzzed, and its output when a crash is replayed", async () => {
  const folder = folderWith(COUNTER);
  const fuzzed = await snarlFuzz(["program.c", "--runs", "2000", "--stop-on-first"], folder);
  expect(fuzzed.code).toBe(77);
  expect(fuzzed.json.crashes).toMatchObject([{ kind: "assertion", title: "assertion failed in main: total == 2" }]);
  expect(fuzzed.stdout + fuzzed.stderr).not.toContain("the total is");

  const replayed = await snarl(["replay", fuzzed.json.crashes[0].file], folder);
  expect(replayed.code).toBe(77);
  for (const line of ["other has  50.0%", "main has  50.0%", "the total is 1"]) expect(replayed.stdout).toContain(line);
});

test("what the library lacks is a build error that names each caller", async () => {
  const folder = folderWith(`
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
static jmp_buf back;
void unreachable(void) { raise(SIGINT); }
static void leave(void) { longjmp(back, 1); }
int main(int count, char **words)
{
	if (setjmp(back) || count > 1)
		return pthread_kill(pthread_self(), SIGUSR1) + wait(NULL);
	leave();
}`);
  const { code, stderr } = await snarl(["fuzz", "program.c", "--runs", "1"], folder);
  expect(code).toBe(2);
  expect(stderr).toContain("3 undefined symbols");
  expect(stderr).toContain("longjmp, called by leave (program.c:9)");
  expect(stderr).toContain("docs/pthreads.md");
});
