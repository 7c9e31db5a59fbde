//! The wording of UDF's own run-time errors.

use super::FAILURE_STATUS;
use crate::diagnostics::Code;
use crate::mir::Fault;

pub(super) fn bad_coordinate(size: u32) -> Fault {
    Fault {
        code: Code::BadCoordinate,
        message: format!("a coordinate must be from 0 to {}, but it is", size - 1).into(),
        shows_detail: true,
        label: Some("this was out of range when the program ran"),
        help: "coordinates count from 0, up to below `.dim(i)`",
        status: FAILURE_STATUS,
    }
}

pub(super) fn negative_count() -> Fault {
    Fault {
        code: Code::NegativeCount,
        message: "`objects` needs a count of 0 or more, but it is".into(),
        shows_detail: true,
        label: Some("this was negative when the program ran"),
        help: "test the count first",
        status: FAILURE_STATUS,
    }
}
