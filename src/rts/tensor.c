/* Creates tensors. A tensor's record, cells and dimensions share one allocation. */
#include <stdarg.h>

#include "internal.h"

Tensor *_rts_allocate_tensor(int rank, long long cell_count) {
    if (rank < 0 || cell_count < 1 || cell_count > MAX_INT)
        return NULL;
    long long size = sizeof(Tensor) + cell_count * sizeof(double) + (long long)rank * sizeof(int);
    Tensor *tensor = size <= MAX_INT ? mem_alloc((int)size) : NULL;
    if (!tensor)
        return NULL;
    tensor->rank = rank;
    tensor->cell_count = (int)cell_count;
    tensor->cells = (void *)(tensor + 1);
    tensor->dimensions = (void *)(tensor->cells + cell_count);
    return tensor;
}

Tensor *_rts_tensor_like(const Tensor *model) {
    Tensor *tensor = model ? _rts_allocate_tensor(model->rank, model->cell_count) : NULL;
    for (int axis = 0; tensor && axis < model->rank; axis++)
        tensor->dimensions[axis] = model->dimensions[axis];
    return tensor;
}

static Tensor *with_dimensions(int rank, va_list dimensions) {
    /* Counting stops as soon as the shape is impossible, and so cannot overflow. */
    va_list counted;
    va_copy(counted, dimensions);
    long long cell_count = 1;
    for (int axis = 0; axis < rank && cell_count >= 1 && cell_count <= MAX_INT; axis++)
        cell_count *= va_arg(counted, int);
    va_end(counted);

    Tensor *tensor = _rts_allocate_tensor(rank, cell_count);
    for (int axis = 0; tensor && axis < rank; axis++)
        tensor->dimensions[axis] = va_arg(dimensions, int);
    return tensor;
}

void tensor_fill(Tensor *tensor, double value) {
    for (int cell = 0; tensor && cell < tensor->cell_count; cell++)
        tensor->cells[cell] = value;
}

Tensor *tensor_create(int rank, ...) {
    va_list dimensions;
    va_start(dimensions, rank);
    Tensor *tensor = with_dimensions(rank, dimensions);
    va_end(dimensions);
    return tensor;
}

Tensor *tensor_zeros(int rank, ...) {
    va_list dimensions;
    va_start(dimensions, rank);
    Tensor *tensor = with_dimensions(rank, dimensions);
    va_end(dimensions);
    tensor_fill(tensor, 0);
    return tensor;
}

Tensor *tensor_ones(int rank, ...) {
    va_list dimensions;
    va_start(dimensions, rank);
    Tensor *tensor = with_dimensions(rank, dimensions);
    va_end(dimensions);
    tensor_fill(tensor, 1);
    return tensor;
}

Tensor *tensor_full(int rank, double value, ...) {
    va_list dimensions;
    va_start(dimensions, value);
    Tensor *tensor = with_dimensions(rank, dimensions);
    va_end(dimensions);
    tensor_fill(tensor, value);
    return tensor;
}

Tensor *tensor_reshape(const Tensor *tensor, int rank, ...) {
    va_list dimensions;
    va_start(dimensions, rank);
    Tensor *copy = with_dimensions(rank, dimensions);
    va_end(dimensions);
    if (!tensor || !copy || copy->cell_count != tensor->cell_count) {
        tensor_free(copy);
        return NULL;
    }
    for (int cell = 0; cell < copy->cell_count; cell++)
        copy->cells[cell] = tensor->cells[cell];
    return copy;
}

void tensor_free(Tensor *tensor) {
    mem_free(tensor);
}
