import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { snarlFuzz } from "../support/cli.js";

export const FILE = "<img src=x onerror=alert(1)> & é.c";
export const MARKUP = "</pre></title><script>alert(2)</script>";

const SOURCE = `#include <snarl.h>
#include <linux/mutex.h>

static DEFINE_MUTEX(outer);
static DEFINE_MUTEX(inner);
static DEFINE_MUTEX(leaf);
static long count, total, checked;

static long sys_bump(void)
{
	count++; /* </td><b>racy</b> */
	return 0;
}

static long sys_lock(long reversed)
{
	mutex_lock(reversed ? &inner : &outer);
	mutex_lock(reversed ? &outer : &inner);
	mutex_lock(&leaf);
	total++;
	mutex_unlock(&leaf);
	mutex_unlock(&inner);
	mutex_unlock(&outer);
	return 0;
}

static long unused(void)
{
	return READ_ONCE(checked) + READ_ONCE(total);
}

static long sys_fail(long mode)
{
	snarl_assert(mode != 3 && "${MARKUP}");
	if (mode == 99)
		WRITE_ONCE(checked, unused()); /* unreachable */
	return 0;
}

static void check(void)
{
	WRITE_ONCE(checked, 1); /* alone */
}

SNARL_CHECK(check);
SNARL_SYSCALL(sys_bump, "bump()");
SNARL_SYSCALL(sys_lock, "lock(reversed: int[0:1])");
SNARL_SYSCALL(sys_fail, "fail(mode: int[0:7])");
`;

export const DB = "campaign.db";
export const FUZZ_ARGUMENTS: string[] = [join("src", FILE), "--db", DB, "--crashes", "crashes"];

export function lineOf(text: string): number {
  return SOURCE.split("\n").findIndex((line) => line.includes(text)) + 1;
}

export function writeTarget(folder: string): void {
  mkdirSync(join(folder, "src"), { recursive: true });
  writeFileSync(join(folder, "src", FILE), SOURCE);
}

/** A real campaign with a race, a lock cycle and an assertion, and with markup wherever a target can put it. */
export async function runCampaign(folder: string) {
  writeTarget(folder);
  const { json } = await snarlFuzz([...FUZZ_ARGUMENTS, "--runs", "3000"], { cwd: folder });
  const crashOf = (...kinds: string[]) => {
    const crash = json.crashes.find(({ kind }) => kinds.includes(kind));
    if (!crash) throw new Error(`the campaign found no ${kinds.join(" or ")}`);
    return crash;
  };
  return {
    result: json,
    race: crashOf("data-race"),
    assertion: crashOf("assertion"),
    cycle: crashOf("lock-order", "deadlock"),
  };
}

export type Campaign = Awaited<ReturnType<typeof runCampaign>>;
