/* Behind a computed 32-bit command and a tag in a buffer, a claim that is not atomic. */
#include <snarl.h>
#include <string.h>
#include "common.h"

static unsigned command_base = 0x40187a00;
static int unlocked, owner;

static long sys_unlock(const char *token, long size)
{
	if (size < 12 || memcmp(token + 4, "maintain", 8) != 0)
		return -1;
	SET(unlocked, 1);
	return 0;
}

static long sys_ioctl(unsigned command, int caller)
{
	chatter(4);
	if (!GET(unlocked) || command != GET(command_base) + 0x31)
		return -1;
	if (GET(owner))
		return -2;
	SET(owner, caller);
	snarl_assert(GET(owner) == caller);
	SET(owner, 0);
	return 0;
}

SNARL_SYSCALL(sys_unlock, "unlock(token: buf[0:32], size: len[token])");
SNARL_SYSCALL(sys_ioctl, "ioctl(command: int[0:0xffffffff], caller: int[1:4])");
