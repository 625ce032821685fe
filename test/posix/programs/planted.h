/*
 * Each program is correct until the test turns one BUG(n) on, by editing this text in the built module.
 * A comment "BUG(n) [model] kind: title" in the program says what must then be reported.
 */
static volatile char planted[] = "planted:0";
#define BUG(n) (planted[8] == '0' + (n))
