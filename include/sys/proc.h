#include <sys/kthread.h>
