//! The record that a failed run-time check passes to the runtime. Stored object files contain these
//! records, so their layout is fixed: the exit status in one byte, then the message as a C string.
//! A space at the end of the message means that the offending value is to be appended.

use std::ffi::CStr;

pub(crate) struct TrapRecord {
    pub status: u8,
    pub message: String,
    pub shows_value: bool,
}

impl TrapRecord {
    pub fn encode(&self) -> Vec<u8> {
        let end: &[u8] = if self.shows_value { b" \0" } else { b"\0" };
        [&[self.status], self.message.trim_end().as_bytes(), end].concat()
    }

    /// # Safety
    /// `record` must point to the output of [`Self::encode`], from this release or an earlier one.
    pub unsafe fn decode(record: *const u8) -> Self {
        // SAFETY: a record starts with its status.
        let status = unsafe { *record };
        // SAFETY: a C string follows the status.
        let text = unsafe { CStr::from_ptr(record.add(1).cast()) }.to_string_lossy();
        Self { status, message: text.trim_end().into(), shows_value: text.ends_with(' ') }
    }

    pub fn message_with(self, value: i32) -> String {
        if self.shows_value { format!("{} {value}", self.message) } else { self.message }
    }
}

#[cfg(test)]
mod tests {
    use super::TrapRecord;

    #[test]
    fn the_records_of_object_format_1_are_read_and_written() {
        let records: [(&[u8], _); 2] = [
            (b"\x02a.udf:3: but it is \0", "a.udf:3: but it is -1"),
            (b"\x02a.udf:3: division by zero\0", "a.udf:3: division by zero"),
        ];
        for (bytes, message) in records {
            // SAFETY: both byte strings are valid records.
            let record = unsafe { TrapRecord::decode(bytes.as_ptr()) };
            assert_eq!(record.status, 2);
            assert_eq!(record.encode(), bytes);
            assert_eq!(record.message_with(-1), message);
        }
    }
}
