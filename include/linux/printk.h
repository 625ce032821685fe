#ifndef _SNARL_LINUX_PRINTK_H
#define _SNARL_LINUX_PRINTK_H

#include <linux/compiler.h>
#include <port/print.h>

#define KERN_EMERG ""
#define KERN_ALERT ""
#define KERN_CRIT ""
#define KERN_ERR ""
#define KERN_WARNING ""
#define KERN_NOTICE ""
#define KERN_INFO ""
#define KERN_DEBUG ""
#define KERN_CONT ""

#ifndef pr_fmt
#define pr_fmt(format) format
#endif

#define printk(...) __snarl_print(__VA_ARGS__)
#define vprintk(format, arguments) snarl_vprint(format, arguments)
#define printk_once printk
#define printk_ratelimited printk
#define printk_ratelimit() 1
#define no_printk(...) ((void)0)
#define dump_stack() ((void)0)
#define pr_cont printk
#define pr_info(format, ...) printk(pr_fmt(format), ##__VA_ARGS__)
#define pr_emerg pr_info
#define pr_alert pr_info
#define pr_crit pr_info
#define pr_err pr_info
#define pr_warn pr_info
#define pr_notice pr_info
#define pr_debug pr_info
#define pr_devel pr_info
#define pr_err_once pr_info
#define pr_err_ratelimited pr_info
#define pr_warn_once pr_info
#define pr_warn_ratelimited pr_info
#define pr_info_once pr_info
#define pr_info_ratelimited pr_info
#define pr_debug_once pr_info
#define pr_debug_ratelimited pr_info
#define dev_info(device, ...) printk(__VA_ARGS__)
#define dev_crit dev_info
#define dev_err dev_info
#define dev_warn dev_info
#define dev_notice dev_info
#define dev_dbg dev_info
#define dev_err_once dev_info
#define dev_err_ratelimited dev_info
#define dev_warn_once dev_info
#define dev_warn_ratelimited dev_info

#endif
