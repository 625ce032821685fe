#ifndef WREN_MAILBOX_H
#define WREN_MAILBOX_H

struct mailbox *mailbox_create(void);
void mailbox_destroy(struct mailbox *box);
int mailbox_send(struct mailbox *box, int letter);
int mailbox_receive(struct mailbox *box);

#endif
