/* A network card and its driver: a doorbell, an interrupt, and a DMA buffer in each direction. */
#include <linux/atomic.h>
#include <linux/bitops.h>
#include <linux/completion.h>
#include <linux/interrupt.h>
#include <linux/semaphore.h>
#include <linux/workqueue.h>

#include "kernel.h"

/* ---- The hardware ---- */

#define NIC_TX 0x1
#define NIC_RX 0x2
#define NIC_RESET 0x4
#define NIC_BAD_FRAME 0x8
#define EEPROM_SIZE 6

struct frame {
	u8 port, payload, checksum;
};

static atomic_t doorbell; /* what the driver asks for */
static atomic_t causes;   /* what the card has done since its last interrupt */
static struct frame tx_frame, rx_frame;

static void nic_hardware(void)
{
	static u8 received;
	int work = atomic_xchg_acquire(&doorbell, 0);

	if (!work)
		return;
	if (work & NIC_TX && tx_frame.checksum != (u8)~tx_frame.payload)
		work |= NIC_BAD_FRAME;
	if (work & NIC_RX) {
		rx_frame.port = received % NR_PORTS;
		rx_frame.payload = ++received;
	}
	atomic_fetch_or_release(work, &causes);
}

/* ---- The driver ---- */

static struct {
	spinlock_t lock; /* the interrupt takes it */
	unsigned interrupts;
	struct semaphore tx_idle;

	spinlock_t stats_lock; /* nests inside `lock` */
	unsigned sent;

	rwlock_t owner_lock; /* nests inside `lock` */
	int owner;           /* the process that is told of transmissions, or -1 */

	spinlock_t rx_lock;
	int rx_wanted;
	struct tasklet_struct rx_tasklet;

	struct mutex control_lock;
	struct completion reset_done;
	unsigned long eeprom_busy;
} nic;

/* Whatever the driver did with the buffers comes before the card's next access to them. */
static void nic_ring(int work)
{
	atomic_fetch_or_release(work, &doorbell);
}

static void nic_interrupt(void)
{
	int done = atomic_xchg_acquire(&causes, 0);

	if (!done)
		return;
	WARN_ON(done & NIC_BAD_FRAME);
	spin_lock(&nic.lock);
	nic.interrupts++;
	spin_unlock(&nic.lock);
	if (done & NIC_TX)
		up(&nic.tx_idle);
	if (done & NIC_RX)
		tasklet_schedule(&nic.rx_tasklet);
	if (done & NIC_RESET)
		complete(&nic.reset_done);
	klog_append(KLOG_NIC, done);
}

static void nic_notify_owner(void)
{
	read_lock(&nic.owner_lock);
	if (nic.owner >= 0)
		send_signal(nic.owner, SIG_IO);
	read_unlock(&nic.owner_lock);
}

static long sys_nic_send(long payload)
{
	if (down_interruptible(&nic.tx_idle))
		return -EINTR;
	spin_lock_irq(&nic.lock);
	tx_frame.payload = payload;
	tx_frame.checksum = ~payload;
	if (planted(tx_doorbell))
		atomic_fetch_or_relaxed(NIC_TX, &doorbell);
	else
		nic_ring(NIC_TX);
	spin_lock(&nic.stats_lock);
	nic.sent++;
	spin_unlock(&nic.stats_lock);
	nic_notify_owner();
	spin_unlock_irq(&nic.lock);
	return 0;
}

static void nic_receive(struct tasklet_struct *tasklet)
{
	struct frame frame;
	bool more;

	spin_lock(&nic.rx_lock);
	more = --nic.rx_wanted;
	if (more && planted(rx_recycle))
		nic_ring(NIC_RX);
	frame = rx_frame;
	if (more && !planted(rx_recycle))
		nic_ring(NIC_RX);
	spin_unlock(&nic.rx_lock);
	net_deliver(frame.port, frame.payload);
}

static long sys_nic_listen(long frames)
{
	long error = -EBUSY;

	spin_lock_bh(&nic.rx_lock);
	if (!nic.rx_wanted) {
		nic.rx_wanted = frames;
		nic_ring(NIC_RX);
		error = 0;
	}
	spin_unlock_bh(&nic.rx_lock);
	return error;
}

static long sys_nic_reset(void)
{
	if (!mutex_trylock(&nic.control_lock))
		return -EBUSY;
	if (!planted(reset_completion))
		reinit_completion(&nic.reset_done);
	nic_ring(NIC_RESET);
	if (planted(reset_completion))
		reinit_completion(&nic.reset_done);
	wait_for_completion(&nic.reset_done);
	mutex_unlock(&nic.control_lock);
	return 0;
}

/* ---- The self-test: the first call starts it, and a later one collects its packet ---- */

static struct {
	enum { TEST_IDLE, TEST_RUNNING, TEST_DONE } state;
	int packet;
	struct delayed_work work;
} selftest;

static void nic_selftest_run(struct work_struct *work)
{
	selftest.packet++;
	smp_wmb();
	WRITE_ONCE(selftest.state, TEST_DONE);
}

static long sys_nic_selftest(void)
{
	long result = -EINPROGRESS;
	int state;

	mutex_lock(&nic.control_lock);
	state = planted(selftest_acquire) ? READ_ONCE(selftest.state) : smp_load_acquire(&selftest.state);
	if (state == TEST_IDLE) {
		WRITE_ONCE(selftest.state, TEST_RUNNING);
		schedule_delayed_work(&selftest.work, 1);
	} else if (state == TEST_DONE) {
		result = selftest.packet;
		WRITE_ONCE(selftest.state, TEST_IDLE);
	}
	mutex_unlock(&nic.control_lock);
	return result;
}

/* ---- Control ---- */

static long nic_get_sent(void)
{
	long sent;

	planted(stats_inversion) ? spin_lock(&nic.stats_lock) : spin_lock_irq(&nic.stats_lock);
	sent = nic.sent;
	planted(stats_inversion) ? spin_unlock(&nic.stats_lock) : spin_unlock_irq(&nic.stats_lock);
	return sent;
}

static long nic_get_interrupts(void)
{
	unsigned long flags;
	long count;

	local_irq_save(flags);
	if (!planted(irq_count))
		spin_lock(&nic.lock); /* the interrupt may land on another CPU */
	count = nic.interrupts;
	if (!planted(irq_count))
		spin_unlock(&nic.lock);
	local_irq_restore(flags);
	return count;
}

static long nic_get_owner(void)
{
	long owner;

	planted(owner_read_lock) ? read_lock(&nic.owner_lock) : read_lock_irq(&nic.owner_lock);
	owner = nic.owner;
	planted(owner_read_lock) ? read_unlock(&nic.owner_lock) : read_unlock_irq(&nic.owner_lock);
	return owner;
}

static long nic_set_owner(int pid)
{
	if (pid >= NR_PROCS)
		return -ESRCH;
	write_lock_irq(&nic.owner_lock);
	nic.owner = pid;
	write_unlock_irq(&nic.owner_lock);
	return 0;
}

static long nic_read_eeprom(unsigned offset)
{
	static const u8 mac_address[EEPROM_SIZE] = { 0x02, 0x53, 0x4e, 0x41, 0x52, 0x4c };
	long result = -EINVAL;

	while (test_and_set_bit_lock(0, &nic.eeprom_busy))
		cpu_relax();
	if (offset < EEPROM_SIZE)
		result = mac_address[offset];
	else if (planted(eeprom_busy))
		return result;
	clear_bit_unlock(0, &nic.eeprom_busy);
	return result;
}

/* The description leaves these numbers for the fuzzer to find. */
#define NIC_GET_SENT 0x40044e01
#define NIC_GET_INTERRUPTS 0x40044e17
#define NIC_GET_OWNER 0x40044e2a
#define NIC_SET_OWNER 0x20044e2b
#define NIC_READ_EEPROM 0x60084e90

static long sys_nic_ioctl(long command, long value)
{
	switch (command) {
	case NIC_GET_SENT:
		return nic_get_sent();
	case NIC_GET_INTERRUPTS:
		return nic_get_interrupts();
	case NIC_GET_OWNER:
		return nic_get_owner();
	case NIC_SET_OWNER:
		return nic_set_owner(value);
	case NIC_READ_EEPROM:
		return nic_read_eeprom(value);
	}
	return -ENOTTY;
}

static void nic_init(void)
{
	spin_lock_init(&nic.lock);
	sema_init(&nic.tx_idle, 1);
	spin_lock_init(&nic.stats_lock);
	rwlock_init(&nic.owner_lock);
	nic.owner = -1;
	spin_lock_init(&nic.rx_lock);
	tasklet_setup(&nic.rx_tasklet, nic_receive);
	mutex_init(&nic.control_lock);
	init_completion(&nic.reset_done);
	INIT_DELAYED_WORK(&selftest.work, nic_selftest_run);
}

SNARL_INIT(nic_init);
SNARL_DEVICE(nic_hardware);
SNARL_IRQ(nic_interrupt);
SNARL_SYSCALL(sys_nic_send, "nic_send(payload: int[0:255])");
SNARL_SYSCALL(sys_nic_listen, "nic_listen(frames: int[1:2])");
SNARL_SYSCALL(sys_nic_reset, "nic_reset()");
SNARL_SYSCALL(sys_nic_selftest, "nic_selftest()");
SNARL_SYSCALL(sys_nic_ioctl, "nic_ioctl(command: int[0:0x7fffffff], value: int[0:6])");
