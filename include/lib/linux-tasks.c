#include <linux/sched/task.h>

#define TASK(id) { .pid = (id), .tgid = (id), .comm = "task" }
#define TASKS_8(id) \
	TASK(id), TASK(id + 1), TASK(id + 2), TASK(id + 3), TASK(id + 4), TASK(id + 5), TASK(id + 6), TASK(id + 7)
#define TASKS_32(id) TASKS_8(id), TASKS_8(id + 8), TASKS_8(id + 16), TASKS_8(id + 24)
#define TASKS_128(id) TASKS_32(id), TASKS_32(id + 32), TASKS_32(id + 64), TASKS_32(id + 96)
#define TASKS_512(id) TASKS_128(id), TASKS_128(id + 128), TASKS_128(id + 256), TASKS_128(id + 384)

SNARL_LIB struct task_struct __snarl_tasks[__SNARL_MAX_TASKS] = {
	TASKS_512(0), TASKS_512(512), TASKS_512(1024), TASKS_512(1536),
};
