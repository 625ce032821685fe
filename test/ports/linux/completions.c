/* Requests that a work item or an interrupt completes. */
#include <linux/completion.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/workqueue.h>
#include "../twin.h"

TWIN(completes_first, "data-race|assertion|memory", "(serve|sys_request)");
TWIN(frees_on_timeout, "memory", "use-after-free .*in (serve|sys_request)");
TWIN(never_completes, "hang", "task hung in sys_request");
TWIN(rearms_late, "hang", "task hung in sys_command");
TWIN(wakes_one, "hang", "task hung in sys_await_firmware");

struct request {
	struct work_struct work;
	struct completion done;
	int question, answer;
};

static void serve(struct work_struct *work)
{
	struct request *request = container_of(work, struct request, work);

	if (never_completes && request->question == 3)
		return;
	if (completes_first)
		complete(&request->done);
	request->answer = 2 * request->question;
	if (!completes_first)
		complete(&request->done);
}

static long sys_request(long question)
{
	struct request *request = kmalloc(sizeof(*request), GFP_KERNEL);

	if (!request)
		return -ENOMEM;
	request->question = question;
	init_completion(&request->done);
	INIT_WORK(&request->work, serve);
	schedule_work(&request->work);
	if (!wait_for_completion_timeout(&request->done, msecs_to_jiffies(10))) {
		if (frees_on_timeout)
			return kfree(request), -ETIMEDOUT;
		wait_for_completion(&request->done);
	}
	BUG_ON(request->answer != 2 * question);
	kfree(request);
	return 0;
}

static long sys_request_on_stack(void)
{
	struct request request = { .question = 1 };

	if (completes_first)
		return 0;
	init_completion(&request.done);
	INIT_WORK_ONSTACK(&request.work, serve);
	queue_work(system_unbound_wq, &request.work);
	wait_for_completion(&request.done);
	destroy_work_on_stack(&request.work);
	return request.answer;
}

static DEFINE_MUTEX(command_lock);
static DECLARE_COMPLETION(command_done);
static int doorbell;

static void command_interrupt(void)
{
	if (xchg(&doorbell, 0))
		complete(&command_done);
}

static long sys_command(void)
{
	guard(mutex)(&command_lock);
	if (!rearms_late)
		reinit_completion(&command_done);
	smp_store_release(&doorbell, 1);
	if (rearms_late)
		reinit_completion(&command_done);
	wait_for_completion(&command_done);
	return 0;
}

static DECLARE_COMPLETION(firmware_loaded);
static int firmware;

static void load_firmware(struct work_struct *work)
{
	firmware = 7;
	if (wakes_one)
		complete(&firmware_loaded);
	else
		complete_all(&firmware_loaded);
}
static DECLARE_DELAYED_WORK(loader, load_firmware);

static void probe(void) { schedule_delayed_work(&loader, HZ); }

static long sys_await_firmware(void)
{
	if (!completion_done(&firmware_loaded) || wakes_one)
		wait_for_completion(&firmware_loaded);
	BUG_ON(firmware != 7);
	return 0;
}

SNARL_INIT(probe);
SNARL_IRQ(command_interrupt);
SNARL_SYSCALL(sys_request, "request(question: int[1:3])");
SNARL_SYSCALL(sys_request_on_stack, "request_on_stack()");
SNARL_SYSCALL(sys_command, "command()");
SNARL_SYSCALL(sys_await_firmware, "await_firmware()");
