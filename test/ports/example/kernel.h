/* The interface of Wren, a made-up kernel. Its own implementation would be assembly and a scheduler. */
#ifndef WREN_KERNEL_H
#define WREN_KERNEL_H

/* A gate is a spinlock that masks interrupts. */
struct gate { unsigned word; };
void gate_init(struct gate *gate, const char *name);
int gate_enter(struct gate *gate);
void gate_leave(struct gate *gate, int saved);

/* Leaves the gate, sleeps until `event` is posted, and enters again. Returns -1 if a signal came. */
int await(const void *event, struct gate *gate, int saved);
void post(const void *event);

void *grab(unsigned size);
void drop(void *block);
void halt(const char *why);

#endif
