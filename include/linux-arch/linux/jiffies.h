#ifndef SNARL_LINUX_JIFFIES_H
#define SNARL_LINUX_JIFFIES_H

#include_next <linux/jiffies.h>

/* Virtual time moves when it is looked at, which a variable cannot do. */
#define jiffies ((unsigned long){ get_jiffies_64() })

#endif
