/* Ratios between jiffies and other units, for HZ=1000. */
#ifndef SNARL_GENERATED_TIMECONST_H
#define SNARL_GENERATED_TIMECONST_H

#define HZ_TO_MSEC_NUM 1
#define HZ_TO_MSEC_DEN 1
#define MSEC_TO_HZ_NUM 1
#define MSEC_TO_HZ_DEN 1
#define HZ_TO_USEC_NUM 1000
#define HZ_TO_USEC_DEN 1
#define USEC_TO_HZ_NUM 1
#define USEC_TO_HZ_DEN 1000
#define HZ_TO_NSEC_NUM 1000000
#define HZ_TO_NSEC_DEN 1
#define NSEC_TO_HZ_NUM 1
#define NSEC_TO_HZ_DEN 1000000

#endif
