#include <snarl.h>
#include "mailbox.h"

SNARL_SYSCALL(mailbox_create, "create() -> mailbox");
SNARL_SYSCALL(mailbox_send, "send(box: mailbox, letter: int[1:9])");
SNARL_SYSCALL(mailbox_receive, "receive(box: mailbox)");

static int destroy(struct mailbox *box) { return mailbox_destroy(box), 0; }
SNARL_SYSCALL(destroy, "destroy(box: consumes mailbox)");
