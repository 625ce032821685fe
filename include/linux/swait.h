/* Simple wait queues are ordinary ones whose waiters are all exclusive. */
#ifndef _SNARL_LINUX_SWAIT_H
#define _SNARL_LINUX_SWAIT_H

#include <linux/wait.h>

#define swait_queue_head wait_queue_head
#define swait_queue wait_queue_entry
#define DECLARE_SWAIT_QUEUE_HEAD DECLARE_WAIT_QUEUE_HEAD
#define DECLARE_SWAITQUEUE DEFINE_WAIT
#define init_swait_queue_head init_waitqueue_head
#define swait_active waitqueue_active
#define swq_has_sleeper wq_has_sleeper
#define swake_up_one wake_up
#define swake_up_all wake_up_all
#define prepare_to_swait_exclusive prepare_to_wait_exclusive
#define finish_swait finish_wait
#define swait_event_exclusive(queue, condition) ((void)__snarl_wait_plain(queue, condition, 0))
#define swait_event_timeout_exclusive wait_event_idle_exclusive_timeout
#define swait_event_idle_exclusive wait_event_idle_exclusive
#define swait_event_interruptible_exclusive wait_event_interruptible_exclusive

#endif
