/* Five calls deep on one session, and then two switches: a rekey must be halfway through while a send is too. */
#include <snarl.h>
#include "common.h"

enum state { FREE, OPEN, BOUND, LISTENING, CONNECTED, SECURED };

static struct session {
	int state, key, key_copy;
} sessions[4];
static int opened;

static long sys_open(void)
{
	int id = __atomic_fetch_add(&opened, 1, __ATOMIC_SEQ_CST);

	if (id >= 4)
		return -1;
	SET(sessions[id].state, OPEN);
	return id;
}

#define STEP(name, from, wanted)                                       \
	static long name(long id, long mode)                           \
	{                                                              \
		chatter(3);                                            \
		if (id < 0 || GET(sessions[id].state) != (from))       \
			return -1;                                     \
		if (mode != (wanted))                                  \
			return -2;                                     \
		SET(sessions[id].state, (from) + 1);                   \
		return 0;                                              \
	}
STEP(sys_bind, OPEN, 77)
STEP(sys_listen, BOUND, 5)
STEP(sys_connect, LISTENING, 300)
STEP(sys_secure, CONNECTED, 2)

static long sys_rekey(long id)
{
	if (id < 0 || GET(sessions[id].state) != SECURED)
		return -1;
	chatter(8);
	SET(sessions[id].key, 1);
	SET(sessions[id].key_copy, 1);
	SET(sessions[id].key, 0);
	SET(sessions[id].key_copy, 0);
	return 0;
}

static long sys_send(long id)
{
	if (id < 0 || GET(sessions[id].state) != SECURED)
		return -1;
	if (GET(sessions[id].key_copy) || !GET(sessions[id].key))
		return 0;
	chatter(8);
	snarl_assert(GET(sessions[id].key) || !GET(sessions[id].key_copy));
	return 0;
}

SNARL_SYSCALL(sys_open, "open() -> session");
SNARL_SYSCALL(sys_bind, "bind(s: session, port: int[0:255])");
SNARL_SYSCALL(sys_listen, "listen(s: session, backlog: int[0:15])");
SNARL_SYSCALL(sys_connect, "connect(s: session, peer: int[0:1023])");
SNARL_SYSCALL(sys_secure, "secure(s: session, cipher: oneof[1,2,3])");
SNARL_SYSCALL(sys_rekey, "rekey(s: session)");
SNARL_SYSCALL(sys_send, "send(s: session)");
