#include <linux/container_of.h>
