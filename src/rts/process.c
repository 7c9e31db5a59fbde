/* The start of a program, its arguments and its environment. */
#include "internal.h"

int _main(int count, char **arguments, char **environment);

static int argument_count;
static char **arguments;
static char **environment;

/* Calls _main. The kernel leaves the argument count on the stack, followed by the arguments and the
 * environment. Both lists end with a null pointer. */
void _rts_start(int *stack) {
    argument_count = stack[0];
    arguments = (char **)(stack + 1);
    environment = arguments + argument_count + 1;
    _exit(_main(argument_count, arguments, environment));
}

__asm__(".pushsection .text\n"
        ".globl _start\n"
        "_start: push %esp\n"
        "        call _rts_start\n"
        ".popsection");

int argc(void) {
    return argument_count;
}

static char *entry(char **list, int index) {
    for (int position = 0; list[position]; position++) {
        if (position == index)
            return list[position];
    }
    return NULL;
}

#if TRAPS
/* A C function would restore ebx, so an assembly stub clobbers it and jumps to the C function. */
__asm__(".pushsection .text\n"
        ".globl argv, envp\n"
        "argv: mov $0xbadbad, %ebx\n"
        "      jmp _rts_argv\n"
        "envp: mov $0xbadbad, %ebx\n"
        "      jmp _rts_envp\n"
        ".popsection");
#define argv _rts_argv
#define envp _rts_envp
#endif

char *argv(int index) {
    return entry(arguments, index);
}

char *envp(int index) {
    return entry(environment, index);
}
