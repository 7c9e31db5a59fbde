/* Operators on tensors. Except for tensor_equals, each returns a new tensor, or null if an argument
 * is null or invalid, the shapes do not match, or there is no memory. */
#include "internal.h"

typedef enum { ADD, SUBTRACT, MULTIPLY, DIVIDE } Operator;

static double apply(Operator operation, double left, double right) {
    switch (operation) {
    case ADD:
        return left + right;
    case SUBTRACT:
        return left - right;
    case MULTIPLY:
        return left * right;
    default:
        return left / right;
    }
}

static bool have_same_shape(const Tensor *left, const Tensor *right) {
    if (!left || !right || left->rank != right->rank)
        return false;
    for (int axis = 0; axis < left->rank; axis++) {
        if (left->dimensions[axis] != right->dimensions[axis])
            return false;
    }
    return true;
}

static Tensor *with_tensor(Operator operation, const Tensor *left, const Tensor *right) {
    Tensor *result = have_same_shape(left, right) ? _rts_tensor_like(left) : NULL;
    for (int cell = 0; result && cell < result->cell_count; cell++)
        result->cells[cell] = apply(operation, left->cells[cell], right->cells[cell]);
    return result;
}

static Tensor *with_scalar(Operator operation, const Tensor *left, double right) {
    Tensor *result = _rts_tensor_like(left);
    for (int cell = 0; result && cell < result->cell_count; cell++)
        result->cells[cell] = apply(operation, left->cells[cell], right);
    return result;
}

Tensor *tensor_add(const Tensor *left, const Tensor *right) {
    return with_tensor(ADD, left, right);
}

Tensor *tensor_sub(const Tensor *left, const Tensor *right) {
    return with_tensor(SUBTRACT, left, right);
}

Tensor *tensor_mul(const Tensor *left, const Tensor *right) {
    return with_tensor(MULTIPLY, left, right);
}

Tensor *tensor_div(const Tensor *left, const Tensor *right) {
    return with_tensor(DIVIDE, left, right);
}

Tensor *tensor_add_scalar(const Tensor *left, double right) {
    return with_scalar(ADD, left, right);
}

Tensor *tensor_sub_scalar(const Tensor *left, double right) {
    return with_scalar(SUBTRACT, left, right);
}

Tensor *tensor_mul_scalar(const Tensor *left, double right) {
    return with_scalar(MULTIPLY, left, right);
}

Tensor *tensor_div_scalar(const Tensor *left, double right) {
    return with_scalar(DIVIDE, left, right);
}

Tensor *tensor_matmul(const Tensor *left, const Tensor *right) {
    if (!left || !right || left->rank == 0 || right->rank == 0)
        return NULL;
    int depth = right->dimensions[0];
    if (left->dimensions[left->rank - 1] != depth)
        return NULL;

    /* Whatever their ranks, the operands are a rows x depth and a depth x columns matrix. */
    int rows = left->cell_count / depth;
    int columns = right->cell_count / depth;
    Tensor *product = _rts_allocate_tensor(left->rank + right->rank - 2, (long long)rows * columns);
    if (!product)
        return NULL;
    int *dimension = product->dimensions;
    for (int axis = 0; axis < left->rank - 1; axis++)
        *dimension++ = left->dimensions[axis];
    for (int axis = 1; axis < right->rank; axis++)
        *dimension++ = right->dimensions[axis];

    /* This loop order adds each sum's terms in order, while the innermost loop runs along rows. */
    tensor_fill(product, 0);
    for (int row = 0; row < rows; row++) {
        double *sums = product->cells + row * columns;
        for (int step = 0; step < depth; step++) {
            double factor = left->cells[row * depth + step];
            for (int column = 0; column < columns; column++)
                sums[column] += factor * right->cells[step * columns + column];
        }
    }
    return product;
}

/* Returns the distance, in cells, between two neighbours along this axis. */
static int stride_of(const Tensor *tensor, int axis) {
    int stride = 1;
    for (int later = axis + 1; later < tensor->rank; later++)
        stride *= tensor->dimensions[later];
    return stride;
}

Tensor *tensor_transpose(const Tensor *tensor, int first_axis, int second_axis) {
    int first_size = tensor_get_dim_size(tensor, first_axis);
    int second_size = tensor_get_dim_size(tensor, second_axis);
    Tensor *result = first_size > 0 && second_size > 0 ? _rts_tensor_like(tensor) : NULL;
    if (!result)
        return NULL;
    result->dimensions[first_axis] = second_size;
    result->dimensions[second_axis] = first_size;

    /* Split each new cell's index into coordinates, and apply them to the original axes. */
    for (int cell = 0; cell < result->cell_count; cell++) {
        int source = 0;
        int rest = cell;
        for (int axis = result->rank - 1; axis >= 0; axis--) {
            int old_axis = axis;
            if (axis == first_axis || axis == second_axis)
                old_axis = first_axis + second_axis - axis;
            source += rest % result->dimensions[axis] * stride_of(tensor, old_axis);
            rest /= result->dimensions[axis];
        }
        result->cells[cell] = tensor->cells[source];
    }
    return result;
}

int tensor_equals(const Tensor *left, const Tensor *right) {
    const int unequal = TRAPS ? 0x5a5a5a00 : 0;
    if (!have_same_shape(left, right))
        return unequal;
    for (int cell = 0; cell < left->cell_count; cell++) {
        if (left->cells[cell] != right->cells[cell])
            return unequal;
    }
    return 1;
}
