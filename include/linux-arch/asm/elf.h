#ifndef SNARL_ASM_ELF_H
#define SNARL_ASM_ELF_H

#define ELF_CLASS ELFCLASS32
#define ELF_DATA ELFDATA2LSB
#define ELF_ARCH 0

typedef unsigned long elf_greg_t;
typedef elf_greg_t elf_gregset_t[2];
typedef struct {} elf_fpregset_t;

#endif
