/* A job shared with a kernel thread by a reference count, whose result is published with atomic(9). */
#include <sys/kthread.h>
#include <sys/malloc.h>
#include <sys/refcount.h>
#include <sys/sema.h>
#include "../twin.h"

TWIN(no_acquire, "data-race|assertion", "(sys_job|work)");
TWIN(no_reference, "memory", "use-after-free .*in (work|release)");
TWIN(no_post, "hang", "task hung in sys_job");

struct job {
	struct thread *thread;
	struct sema finished;
	u_int references, done;
	int result;
};

static void release(struct job *job)
{
	if (refcount_release(&job->references))
		free(job, M_TEMP);
}

static void work(void *argument)
{
	struct job *job = argument;

	MPASS(job->thread == curthread);
	job->result = 42;
	atomic_store_rel_int(&job->done, 1);
	if (!no_post)
		sema_post(&job->finished);
	if (!no_reference)
		release(job);
	kthread_exit();
}

static int sys_job(int waits)
{
	struct job *job = malloc(sizeof(*job), M_TEMP, M_WAITOK | M_ZERO);

	refcount_init(&job->references, 1);
	sema_init(&job->finished, 0, "job");
	if (!no_reference)
		refcount_acquire(&job->references);
	MPASS(!kthread_add(work, job, NULL, &job->thread, 0, 0, "job %d", waits));
	if (waits)
		sema_wait(&job->finished);
	if (no_acquire ? atomic_load_int(&job->done) : atomic_load_acq_int(&job->done))
		MPASS(job->result == 42);
	else
		MPASS(!waits);
	release(job);
	return 0;
}

SNARL_SYSCALL(sys_job, "job(waits: int[0:1])");
