//! The types that random UDF programs use.

use crate::judge::generate::oracle::{WithOracle, joined, paired, plain};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::judge::generate) enum ValueKind {
    Int,
    Real,
    Text,
    /// A pointer to at least [`ARRAY_LENGTH`] ints.
    Array,
    IntPointer,
    RealPointer,
    /// A pointer to 30 cells of a tensor that only such pointers keep alive.
    Cells,
    /// A tensor with these numbers of rows and columns. A vector has 0 rows.
    Tensor(usize, usize),
}

use ValueKind::{Array, Cells, Int, IntPointer, Real, RealPointer, Tensor, Text};

pub(super) const ARRAY_LENGTH: usize = 6;
/// The tensor shapes. Their contractions (`**`) are too small for the runtime to use fused
/// multiply-add.
pub(super) const SHAPES: [ValueKind; 7] = [
    Tensor(0, 3),
    Tensor(0, 6),
    Tensor(2, 3),
    Tensor(3, 2),
    Tensor(3, 3),
    Tensor(0, 21),
    Tensor(3, 7),
];

impl ValueKind {
    pub(super) fn name(self) -> WithOracle {
        match self {
            Int => plain("int"),
            Real => paired("real", "double", &[]),
            Text => paired("string", "char *", &[]),
            Array | IntPointer => paired("ptr<int>", "int *", &[]),
            RealPointer | Cells => paired("ptr<real>", "double *", &[]),
            Tensor(..) => paired("tensor<$0>", "tensor", &[&self.dimensions()]),
        }
    }

    pub(super) fn sizes(self) -> Vec<usize> {
        let Tensor(rows, columns) = self else { return Vec::new() };
        [rows, columns].into_iter().filter(|&size| size > 0).collect()
    }

    pub(super) fn dimensions(self) -> WithOracle {
        joined(self.sizes().into_iter().map(plain), ",")
    }

    pub(super) fn cells(self) -> usize {
        self.sizes().iter().product()
    }

    pub(super) fn pointer(self) -> Self {
        if self == Int { IntPointer } else { RealPointer }
    }

    /// Returns whether a value could outlive what it points to. Such values are never returned, and
    /// `assignment` never stores them.
    pub(super) fn may_dangle(self) -> bool {
        matches!(self, Array | IntPointer | RealPointer)
    }
}

pub(super) fn print_statement(value: &WithOracle, kind: ValueKind) -> WithOracle {
    let (own, oracle) = match kind {
        Int => ("$0", "write_int($0)".into()),
        Real => ("$0", "write_real($0)".into()),
        Text => ("$0", "fputs($0, stdout)".into()),
        Array => ("$0[0], $0[1], $0[2], $0[3], $0[4], $0[5]", "write_array($0)".into()),
        Cells => ("$0[29]", "write_real($0[29])".into()),
        IntPointer => ("$0[0]", "write_int($0[0])".into()),
        RealPointer => ("$0[0]", "write_real($0[0])".into()),
        Tensor(rows, columns) => ("$0", format!("write_tensor($0, {rows}, {columns})")),
    };
    // The course's grader ignores whitespace, so something visible must end the value.
    paired(&format!("writeln {own}, \";\";\n"), &format!("{oracle}; puts(\";\");\n"), &[value])
}
