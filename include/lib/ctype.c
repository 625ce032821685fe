#include <snarl.h>

#define WITHIN(c, first, last) ((unsigned)(c) - (first) <= (last) - (first))

SNARL_LIB int isdigit(int c) { return WITHIN(c, '0', '9'); }
SNARL_LIB int islower(int c) { return WITHIN(c, 'a', 'z'); }
SNARL_LIB int isupper(int c) { return WITHIN(c, 'A', 'Z'); }
SNARL_LIB int isalpha(int c) { return islower(c) || isupper(c); }
SNARL_LIB int isalnum(int c) { return isalpha(c) || isdigit(c); }
SNARL_LIB int isxdigit(int c) { return isdigit(c) || WITHIN(c | 0x20, 'a', 'f'); }
SNARL_LIB int isblank(int c) { return c == ' ' || c == '\t'; }
SNARL_LIB int isspace(int c) { return c == ' ' || WITHIN(c, '\t', '\r'); }
SNARL_LIB int isascii(int c) { return WITHIN(c, 0, 0x7f); }
SNARL_LIB int isprint(int c) { return WITHIN(c, ' ', '~'); }
SNARL_LIB int isgraph(int c) { return WITHIN(c, '!', '~'); }
SNARL_LIB int iscntrl(int c) { return isascii(c) && !isprint(c); }
SNARL_LIB int ispunct(int c) { return isgraph(c) && !isalnum(c); }
SNARL_LIB int tolower(int c) { return isupper(c) ? c | 0x20 : c; }
SNARL_LIB int toupper(int c) { return islower(c) ? c & ~0x20 : c; }
