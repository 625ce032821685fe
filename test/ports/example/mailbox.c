/* The code under test: Wren's mailboxes. It knows nothing of Snarl. */
#include "mailbox.h"
#include "kernel.h"

struct mailbox {
	struct gate gate;
	int letter;
};

struct mailbox *mailbox_create(void)
{
	struct mailbox *box = grab(sizeof(*box));

	if (box) {
		gate_init(&box->gate, "mailbox");
		box->letter = 0;
	}
	return box;
}

void mailbox_destroy(struct mailbox *box) { drop(box); }

int mailbox_send(struct mailbox *box, int letter)
{
	int saved = gate_enter(&box->gate), error = 0;

	while (box->letter && !error)
		error = await(box, &box->gate, saved);
	if (!error) {
		box->letter = letter;
		post(box);
	}
	gate_leave(&box->gate, saved);
	return error;
}

int mailbox_receive(struct mailbox *box)
{
	int saved = gate_enter(&box->gate), letter = 0;

	while (!box->letter && !letter)
		letter = await(box, &box->gate, saved);
	if (!letter) {
		letter = box->letter;
		box->letter = 0;
#ifdef FIXED
		post(box);
#endif
	}
	gate_leave(&box->gate, saved);
	if (!letter)
		halt("received an empty letter");
	return letter;
}
