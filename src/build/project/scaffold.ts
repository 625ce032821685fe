import { lstatSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../../model/errors.js";
import { makeFolder } from "../../util/folders.js";
import { CONFIG_NAME } from "./config.js";

const HARNESS = `/*
 * A harness names the entry points of the code under test. Snarl calls them from several tasks at once, with the
 * arguments that their descriptions allow. Replace this stack with calls into your own code, and list that code's
 * files under "sources" in snarl.json.
 *
 * To see a report, fuzz with -D BUG, which takes the lock out of pop.
 */
#include <pthread.h>
#include <snarl.h>

#define CAPACITY 4

static pthread_mutex_t lock;
static int items[CAPACITY];
static int count;

static void setup(void)
{
	pthread_mutex_init(&lock, 0);
}

static long sys_push(long value)
{
	long result = -1;

	pthread_mutex_lock(&lock);
	if (count < CAPACITY) {
		items[count++] = value;
		result = 0;
	}
	pthread_mutex_unlock(&lock);
	return result;
}

static long sys_pop(void)
{
	long result = -1;

#ifndef BUG
	pthread_mutex_lock(&lock);
#endif
	if (count > 0)
		result = items[--count];
#ifndef BUG
	pthread_mutex_unlock(&lock);
#endif
	return result;
}

static void check(void)
{
	snarl_assert(count >= 0 && count <= CAPACITY);
}

SNARL_INIT(setup);
SNARL_SYSCALL(sys_push, "push(value: int[0:100])");
SNARL_SYSCALL(sys_pop, "pop()");
SNARL_CHECK(check);
`;

const CONFIG = `{
  "sources": ["harness.c"],
  "includes": [],
  "defines": [],
  "options": {}
}
`;

/** Writes a project that runs as it is, and returns its files. It overwrites nothing. */
export function scaffold(folder: string): string[] {
  const files = new Map([
    [join(folder, "harness.c"), HARNESS],
    [join(folder, CONFIG_NAME), CONFIG],
  ]);
  try {
    const taken = [...files.keys()].find((path) => lstatSync(path, { throwIfNoEntry: false }));
    if (taken) throw new UserError(`${taken} exists already, so nothing was written`);
    makeFolder(folder);
    for (const [path, text] of files) writeFileSync(path, text, { flag: "wx" });
  } catch (error) {
    throw error instanceof UserError ? error : new UserError(`cannot write in ${folder}: ${(error as Error).message}`);
  }
  return [...files.keys()];
}
