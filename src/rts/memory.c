/* The heap allocator, which keeps a free list for each size class. No other file depends on how it
 * works, so an object file that defines the mem_ functions can replace this one. */
#include "internal.h"

enum { ALIGNMENT = 16, HEAP_STEP = 1 << 16 };
/* The number of classes covers any int size, since each class is at least an eighth larger than the
 * previous one. */
enum { CLASS_COUNT = 160 };

/* The header that comes just before the bytes that the program gets. */
typedef struct Header {
    _Alignas(ALIGNMENT) struct Header *next_free;
    int size;
    int size_class;
} Header;

/* The part of the heap that has never been allocated. Both bounds are 0 until mem_init is
 * called. */
static size_t fresh_start;
static size_t fresh_end;
static Header *free_blocks[CLASS_COUNT];
static int blocks_in_use;
static int bytes_in_use;

static size_t aligned(size_t size) {
    return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

int mem_init(void) {
    if (fresh_start == 0)
        fresh_start = fresh_end = aligned(_rts_move_break(0));
    return 0;
}

/* Returns the smallest class that fits `size` bytes, and stores its block size in `capacity`. */
static int class_of(int size, size_t *capacity) {
    int size_class = 0;
    for (*capacity = ALIGNMENT; *capacity < (size_t)size; size_class++)
        *capacity += aligned(*capacity / 8);
    return size_class;
}

static Header *fresh_block(size_t size) {
    if (size > fresh_end - fresh_start) {
        size_t wanted = fresh_start + size + HEAP_STEP;
        bool has_wrapped = wanted < fresh_start;
        if (has_wrapped || _rts_move_break(wanted) < wanted)
            return NULL;
        fresh_end = wanted;
    }
    fresh_start += size;
    return (Header *)(fresh_start - size);
}

/* Overwrites the bytes if TRAPS is set. The kernel's zeroed pages would hide uninitialised
 * reads. */
static void poison(unsigned char *bytes, int count) {
    for (int index = 0; TRAPS && index < count; index++)
        bytes[index] = 0x5a;
}

void *mem_alloc(int size) {
    if (fresh_start == 0 || size < 0)
        return NULL;
    size_t capacity;
    int size_class = class_of(size, &capacity);
    Header *block = free_blocks[size_class];
    if (block)
        free_blocks[size_class] = block->next_free;
    else
        block = fresh_block(sizeof(Header) + capacity);
    if (!block)
        return NULL;

    block->size = size;
    block->size_class = size_class;
    blocks_in_use++;
    bytes_in_use += size;
    poison((unsigned char *)(block + 1), size);
    return block + 1;
}

void mem_free(void *memory) {
    if (!memory)
        return;
    Header *block = (Header *)memory - 1;
    poison(memory, block->size);
    blocks_in_use--;
    bytes_in_use -= block->size;
    block->next_free = free_blocks[block->size_class];
    free_blocks[block->size_class] = block;
}

void *mem_realloc(void *memory, int size) {
    char *resized = mem_alloc(size);
    if (memory && resized) {
        int old_size = ((Header *)memory - 1)->size;
        for (int index = 0; index < size && index < old_size; index++)
            resized[index] = ((char *)memory)[index];
        mem_free(memory);
    }
    return resized;
}

void mem_stats(void) {
    prints("heap: ");
    printi(bytes_in_use);
    prints(" bytes in ");
    printi(blocks_in_use);
    prints(" blocks\n");
}
