/* It has a parameter named jiffies, which is a macro here. */
#pragma push_macro("jiffies")
#undef jiffies
#include_next <linux/semaphore.h>
#pragma pop_macro("jiffies")
