/* The tree's own wait queues and completions, which it builds only as part of its scheduler. */
#include <linux/completion.h>
#include <linux/kthread.h>
#include <linux/sched/debug.h>
#include <linux/sched/signal.h>
#include <linux/swait.h>
#include <uapi/asm-generic/poll.h>
#include <uapi/linux/eventpoll.h>

/* From the private header of the scheduler. */
#define WF_SYNC 0
void swake_up_all_locked(struct swait_queue_head *queue);
void __prepare_to_swait(struct swait_queue_head *queue, struct swait_queue *wait);

#include <kernel/sched/completion.c>
#include <kernel/sched/swait.c>
#include <kernel/sched/wait.c>
