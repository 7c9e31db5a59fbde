/* Calls the 32-bit library as another compiler's code would. It prints each check that fails, and
 * then which traps it has met. The file has its own declarations, so that it tests the ABI. */

typedef struct {
    int rank;
    const int *dimensions;
    double *cells;
    int cell_count;
} Tensor;

void prints(const char *);
char *readln(char *, int), *argv(int), *envp(int);
char readb(void);
int argc(void), mem_init(void);
void *mem_alloc(int), *mem_realloc(void *, int), mem_free(void *);
Tensor *tensor_create(int, ...), *tensor_zeros(int, ...), *tensor_ones(int, ...);
Tensor *tensor_full(int, double, ...), *tensor_reshape(Tensor *, int, ...);
Tensor *tensor_add(Tensor *, Tensor *), *tensor_matmul(Tensor *, Tensor *);
Tensor *tensor_sub_scalar(Tensor *, double), *tensor_transpose(Tensor *, int, int);
void tensor_put(double, int, Tensor *), tensor_set(Tensor *, double, ...);
void tensor_fill(Tensor *, double), tensor_free(Tensor *), tensor_print(Tensor *);
double *tensor_getptr(Tensor *, ...), tensor_get(Tensor *, ...);
int tensor_equals(Tensor *, Tensor *), tensor_size(Tensor *), tensor_get_n_dims(Tensor *);
int *tensor_get_dims(Tensor *), tensor_get_dim_size(Tensor *, int);

#define CHECK(condition) ((condition) ? (void)0 : prints("failed: " #condition "\n"))

static void check_memory(void) {
    CHECK(!mem_alloc(8) && !tensor_zeros(1, 2));
    CHECK(mem_init() == 0);
    char *first = mem_alloc(1);
    *first = 'x';
    CHECK(mem_init() == 0);
    char *second = mem_alloc(100000);
    CHECK((unsigned)first % 16 == 0 && (unsigned)second % 16 == 0 && *first == 'x');
    mem_free(second);
    CHECK(mem_alloc(100000) == second);
    CHECK(*(char *)mem_realloc(first, 5000) == 'x');
    CHECK(!mem_alloc(-1));
}

static void check_shapes(void) {
    Tensor *tensor = tensor_ones(3, 2, 3, 4);
    CHECK(tensor->rank == 3 && tensor->dimensions[2] == 4 && tensor->cell_count == 24);
    CHECK(tensor->cells[23] == 1 && tensor_size(tensor) == 24 && tensor_get_n_dims(tensor) == 3);
    CHECK(tensor_get_dims(tensor)[0] == 2 && tensor_get_dim_size(tensor, 1) == 3);
    CHECK(tensor_get_dim_size(tensor, 3) == -1 && tensor_get_dim_size(tensor, -1) == -1);
    CHECK(tensor_full(0, 2.5)->cells[0] == 2.5 && tensor_full(2, 7.0, 1, 3)->cells[2] == 7);
    CHECK(!tensor_zeros(2, 3, 0) && !tensor_zeros(2, -1, -1) && !tensor_zeros(2, 65536, 65536));
    CHECK(!tensor_reshape(tensor, 1, 23) && !tensor_reshape(0, 1, 1));
    CHECK(!tensor_add(tensor, tensor_ones(1, 24)) && !tensor_add(0, tensor));
    CHECK(!tensor_matmul(tensor, tensor) && !tensor_sub_scalar(0, 1));
    CHECK(!tensor_transpose(tensor, 0, 3) && !(tensor_equals(0, 0) & 0xff));
    tensor_free(tensor);
}

static void check_cells(void) {
    Tensor *tensor = tensor_create(3, 2, 3, 4);
    tensor_fill(tensor, 0);
    tensor_put(5, 1 * 12 + 2 * 4 + 3, tensor);
    CHECK(tensor_get(tensor, 3, 2, 1) == 5);
    CHECK(tensor_getptr(tensor, 1, 0, 0) == tensor->cells + 1);
    tensor_set(tensor, 6.0, 2, 0, 1);
    CHECK(tensor->cells[14] == 6);
    const Tensor *turned = tensor_transpose(tensor, 2, 0);
    CHECK(turned->dimensions[0] == 4 && turned->cells[2 * 6 + 1] == 6 && turned->cells[23] == 5);

    static double cells[] = {1, 2, 3, 4, 5, 6};
    static const int dimensions[] = {2, 3};
    Tensor by_hand = {2, dimensions, cells, 6};
    tensor_print(tensor_matmul(&by_hand, tensor_transpose(&by_hand, 0, 1)));
    tensor_print(0);
}

static void check_process(int count, char **arguments, char **environment) {
    CHECK(count == 2 && argc() == 2 && arguments[1][0] == 'x' && !arguments[2]);
    CHECK(environment == arguments + 3);
    char line[4];
    CHECK(readln(line, 4) == line && line[2] == 'c' && line[3] == 0 && readb() == 'e');
    CHECK(readln(line, 4) == line && line[0] == 0);
    CHECK(!readln(line, 4) && readb() == 0);
}

static int spares_ebx(char *(*function)(int)) {
    int ebx;
    __asm__ volatile("mov $7, %%ebx; push $0; call *%%eax; add $4, %%esp"
                     : "=&b"(ebx), "+a"(function)
                     :
                     : "ecx", "edx", "memory");
    return ebx == 7;
}

int _main(int count, char **arguments, char **environment) {
    check_memory();
    check_shapes();
    check_cells();
    check_process(count, arguments, environment);
    prints(tensor_create(1, 9000)->cells[8999] != 0 ? " uncleared" : "");
    prints(tensor_equals(tensor_zeros(1, 1), tensor_ones(1, 1)) > 0xff ? " rubbish" : "");
    prints(!spares_ebx(argv) && !spares_ebx(envp) ? " ebx" : "");
    return 0x105;
}
