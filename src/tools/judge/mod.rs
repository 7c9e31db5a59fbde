//! Finds the bugs in a student's compiler, and shows each in as small a program as there is.

mod behaviour;
mod blame;
mod edits;
mod examiner;
mod finding;
mod shrink;
mod valid;

const STORED_TOPIC: &str = "stored tests";
