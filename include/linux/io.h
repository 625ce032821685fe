/* Device registers are ordinary memory, shared with a SNARL_DEVICE function. */
#ifndef _SNARL_LINUX_IO_H
#define _SNARL_LINUX_IO_H

#include <linux/compiler.h>

#define __snarl_io_read(load) ({ __auto_type __read = (load); dma_rmb(); __read; })

#define readb_relaxed(address) (*(const volatile u8 *)(address))
#define writeb_relaxed(value, address) ((void)(*(volatile u8 *)(address) = (value)))
#define readb(address) __snarl_io_read(readb_relaxed(address))
#define writeb(value, address) (mb(), writeb_relaxed(value, address))
#define ioread8 readb
#define iowrite8 writeb

#define readw_relaxed(address) (*(const volatile u16 *)(address))
#define writew_relaxed(value, address) ((void)(*(volatile u16 *)(address) = (value)))
#define readw(address) __snarl_io_read(readw_relaxed(address))
#define writew(value, address) (mb(), writew_relaxed(value, address))
#define ioread16 readw
#define iowrite16 writew

#define readl_relaxed(address) (*(const volatile u32 *)(address))
#define writel_relaxed(value, address) ((void)(*(volatile u32 *)(address) = (value)))
#define readl(address) __snarl_io_read(readl_relaxed(address))
#define writel(value, address) (mb(), writel_relaxed(value, address))
#define ioread32 readl
#define iowrite32 writel

#define readq_relaxed(address) (*(const volatile u64 *)(address))
#define writeq_relaxed(value, address) ((void)(*(volatile u64 *)(address) = (value)))
#define readq(address) __snarl_io_read(readq_relaxed(address))
#define writeq(value, address) (mb(), writeq_relaxed(value, address))
#define ioread64 readq
#define iowrite64 writeq

#define ioremap(address, size) ((void __iomem *)(address))
#define iounmap(address) ((void)(address))
#define virt_to_phys(address) ((phys_addr_t)(address))
#define phys_to_virt(address) ((void *)(address))

#endif
