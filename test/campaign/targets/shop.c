/* A race, a lock-order cycle and an assertion; none with -D FIXED. -D NO_REFUND takes a call away. */
#include <snarl.h>

static int till, ledger, door; /* locks */
static long balance, visitors;

static long sys_visit(void)
{
#ifdef FIXED
	snarl_lock(&door, 0);
	visitors++;
	snarl_unlock(&door, 0);
#else
	(void)door;
	visitors++;
#endif
	return 0;
}

static long sys_pay(long amount)
{
	snarl_lock(&till, 0);
	snarl_lock(&ledger, 0);
	balance += amount;
	snarl_unlock(&ledger, 0);
	snarl_unlock(&till, 0);
	return 0;
}

static long sys_audit(void)
{
	long seen;
#ifdef FIXED
	snarl_lock(&till, 0);
	snarl_lock(&ledger, 0);
#else
	snarl_lock(&ledger, 0);
	snarl_lock(&till, 0);
#endif
	seen = balance;
	snarl_unlock(&till, 0);
	snarl_unlock(&ledger, 0);
	return seen;
}

SNARL_SYSCALL(sys_visit, "visit()");
SNARL_SYSCALL(sys_pay, "pay(amount: int[1:9])");
SNARL_SYSCALL(sys_audit, "audit()");

#ifndef NO_REFUND
static long sys_refund(long amount)
{
	snarl_lock(&till, 0);
	if (balance > 0) {
#ifdef FIXED
		if (amount > balance)
			amount = balance;
#endif
		balance -= amount;
		snarl_assert(balance >= 0);
	}
	snarl_unlock(&till, 0);
	return 0;
}

SNARL_SYSCALL(sys_refund, "refund(amount: int[1:9])");
#endif
