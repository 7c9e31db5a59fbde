//! The messages of the run-time errors that are specific to UDF.

use super::FAILURE_STATUS;
use crate::diagnostics::Code;
use crate::mir::Trap;

pub(super) fn bad_coordinate(size: u32) -> Trap {
    Trap {
        code: Code::BadCoordinate,
        message: format!("a coordinate must be from 0 to {}, but it is", size - 1).into(),
        shows_detail: true,
        label: Some("this was out of range when the program ran"),
        help: "a coordinate must be at least 0 and less than `.dim(i)`",
        status: FAILURE_STATUS,
    }
}

pub(super) fn negative_count() -> Trap {
    Trap {
        code: Code::NegativeCount,
        message: "`objects` needs a count of 0 or more, but it is".into(),
        shows_detail: true,
        label: Some("this was negative when the program ran"),
        help: "check that the count is not negative before you call `objects`",
        status: FAILURE_STATUS,
    }
}

/// Returns the trap for a failed allocation on the 32-bit target. On the host, the runtime detects
/// and reports this error itself.
pub(super) fn out_of_memory() -> Trap {
    Trap {
        code: Code::OutOfMemory,
        message: "out of memory".into(),
        shows_detail: false,
        label: Some("there was not enough memory for this"),
        help: "make fewer or smaller tensors",
        status: FAILURE_STATUS,
    }
}
