/* Accesses a tensor's cells and shape, and prints a tensor. */
#include <stdarg.h>

#include "internal.h"

static double *cell_at(const Tensor *tensor, va_list reversed_coordinates) {
    if (!tensor)
        return NULL;
    double *cell = tensor->cells;
    int stride = 1;
    for (int axis = tensor->rank - 1; axis >= 0; axis--) {
        cell += va_arg(reversed_coordinates, int) * stride;
        stride *= tensor->dimensions[axis];
    }
    return cell;
}

double *tensor_getptr(const Tensor *tensor, ...) {
    va_list coordinates;
    va_start(coordinates, tensor);
    double *cell = cell_at(tensor, coordinates);
    va_end(coordinates);
    return cell;
}

double tensor_get(const Tensor *tensor, ...) {
    va_list coordinates;
    va_start(coordinates, tensor);
    const double *cell = cell_at(tensor, coordinates);
    va_end(coordinates);
    return cell ? *cell : 0;
}

void tensor_set(Tensor *tensor, double value, ...) {
    va_list coordinates;
    va_start(coordinates, value);
    double *cell = cell_at(tensor, coordinates);
    va_end(coordinates);
    if (cell)
        *cell = value;
}

void tensor_put(double value, int index, Tensor *tensor) {
    if (tensor)
        tensor->cells[index] = value;
}

int tensor_size(const Tensor *tensor) {
    return tensor ? tensor->cell_count : 0;
}

int tensor_get_n_dims(const Tensor *tensor) {
    return tensor ? tensor->rank : 0;
}

int *tensor_get_dims(const Tensor *tensor) {
    return tensor ? tensor->dimensions : NULL;
}

int tensor_get_dim_size(const Tensor *tensor, int axis) {
    return tensor && axis >= 0 && axis < tensor->rank ? tensor->dimensions[axis] : -1;
}

/* Prints one bracket for each row, plane and so on that has a boundary just before this cell. */
static void print_brackets(const Tensor *tensor, int cell, const char *bracket) {
    int stride = 1;
    for (int axis = tensor->rank - 1; axis >= 0; axis--) {
        stride *= tensor->dimensions[axis];
        if (cell % stride != 0)
            return;
        prints(bracket);
    }
}

void tensor_print(const Tensor *tensor) {
    if (!tensor) {
        prints("null");
        return;
    }
    prints("Tensor<");
    for (int axis = 0; axis < tensor->rank; axis++) {
        prints(axis > 0 ? "," : "");
        printi(tensor->dimensions[axis]);
    }
    prints(">");
    for (int cell = 0; cell < tensor->cell_count; cell++) {
        prints(cell > 0 ? ", " : "");
        print_brackets(tensor, cell, "[");
        printd(tensor->cells[cell]);
        print_brackets(tensor, cell + 1, "]");
    }
}
