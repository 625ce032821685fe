/*
 * The planted bugs; bugs.json describes them. Each is a wrong line that stands beside the right
 * one: `if (planted(name))` is the mistake, and `if (!planted(name))` is what somebody forgot.
 */
#ifndef BUGS_H
#define BUGS_H

enum bug {
	/* clock.c */
	BUG_clock_unlocked,
	BUG_alarm_cancel,
	/* file.c */
	BUG_file_position,
	BUG_fstat_reference,
	/* klog.c */
	BUG_klog_mask,
	BUG_dmesg_irqs,
	BUG_syslog_refetch,
	BUG_klogd_stop,
	/* nic.c */
	BUG_tx_doorbell,
	BUG_rx_recycle,
	BUG_reset_completion,
	BUG_stats_inversion,
	BUG_owner_read_lock,
	BUG_irq_count,
	BUG_selftest_acquire,
	BUG_eeprom_busy,
	/* pipe.c */
	BUG_pipe_next_reader,
	BUG_pipe_stale_size,
	BUG_splice_order,
	/* proc.c */
	BUG_spawn_recheck,
	BUG_exit_files,
	BUG_exit_wakeup,
	BUG_reap_stack,
	BUG_signal_twice,
	BUG_cred_escapes,
	BUG_cred_allocation,
	/* socket.c */
	BUG_table_grace,
	BUG_sleeper_barrier,
	BUG_packet_gfp,
	BUG_receive_softirqs,
	BUG_keepalive_sync,
	BUG_linger_revives,
	BUG_filter_publish,
	BUG_filter_reread,
	/* tty.c */
	BUG_flip_commit,
	BUG_flush_cancel,
	BUG_tty_bitfields,
	BUG_condvar_window,
	/* vm.c */
	BUG_free_unmaps,
	BUG_buddy_flags,
	BUG_address_reuse,
	BUG_peek_unlocked,
	BUG_touch_counter,
	BUG_mprotect_shared,
	BUG_mlock_limit,
	BUG_mincore_relock,
	NR_BUGS
};

/* Only bugs.c depends on the build's choice of bugs, so the other files compile once for all. */
extern const _Bool planted_bugs[NR_BUGS];

#define planted(name) (planted_bugs[BUG_##name])

#endif
