/* Clocks and sleeps, in virtual time. */
#include <port/posix.h>
#include <sys/time.h>

SNARL_LIB int clock_gettime(clockid_t clock, struct timespec *now)
{
	long long elapsed = snarl_now();

	*now = (struct timespec){ EPOCH + elapsed / NANOSECONDS, elapsed % NANOSECONDS };
	return 0;
}

SNARL_LIB int gettimeofday(struct timeval *now, void *zone)
{
	long long elapsed = snarl_now();

	*now = (struct timeval){ EPOCH + elapsed / NANOSECONDS, elapsed % NANOSECONDS / 1000 };
	return 0;
}

SNARL_LIB time_t time(time_t *result)
{
	time_t now = EPOCH + (time_t)(snarl_now() / NANOSECONDS);

	if (result)
		*result = now;
	return now;
}

SNARL_LIB int timespec_get(struct timespec *now, int base) { clock_gettime(CLOCK_REALTIME, now); return base; }
SNARL_LIB int clock_getres(clockid_t clock, struct timespec *resolution) { *resolution = (struct timespec){ 0, 1 }; return 0; }
SNARL_LIB clock_t clock(void) { return snarl_now() / (NANOSECONDS / CLOCKS_PER_SEC); }
SNARL_LIB double difftime(time_t later, time_t earlier) { return later - earlier; }

/* It does not look at the clock, so each lap of a loop that polls is like the last, and the machine can see it hang. */
static int sleep_for(snarl_time duration)
{
	int status;

	do {
		snarl_wait_prepare(0, SNARL_WAIT_IDLE | SNARL_WAIT_LAZY);
		status = commit_cancellably(duration);
	} while (status == SNARL_OK);
	if (status == SNARL_INTERRUPTED)
		pthread_exit(PTHREAD_CANCELED);
	return 0;
}

SNARL_LIB unsigned sleep(unsigned seconds) { return sleep_for(seconds * 1e9); }
SNARL_LIB int usleep(unsigned microseconds) { return sleep_for(microseconds * 1e3); }
SNARL_LIB int pause(void) { return sleep_for(SNARL_FOREVER); }
SNARL_LIB int nanosleep(const struct timespec *duration, struct timespec *left) { return clock_nanosleep(CLOCK_REALTIME, 0, duration, left) ? fail_with(EINVAL) : 0; }

SNARL_LIB int clock_nanosleep(clockid_t clock, int flags, const struct timespec *when, struct timespec *left)
{
	struct timespec copy = *when;
	snarl_time deadline;

	if (read_deadline(&copy, &deadline) || copy.tv_sec < 0)
		return EINVAL;
	return sleep_for(flags & TIMER_ABSTIME ? __snarl_time_left(deadline) : copy.tv_sec * 1e9 + copy.tv_nsec);
}
