//! The call stack that is shown with a run-time error.
//!
//! Nothing is recorded while a program runs. At an error, `walk` follows the frame pointers and
//! collects code addresses. The JIT, or an executable's [`sites`], maps them to names and lines.

pub(crate) mod sites;
mod walk;

use std::collections::BTreeMap;

pub(super) use walk::capture;

/// The DWARF register number of the frame pointer.
pub(crate) const FRAME_POINTER: u16 = if cfg!(target_arch = "x86_64") { 6 } else { 29 };

/// An active call: a function, and the line that it had reached.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Call {
    pub function: String,
    pub file: String,
    pub line: u32,
    /// Whether the optimiser turned the function's recursive calls into a loop, which has no
    /// frames.
    pub has_eliminated_recursion: bool,
}

pub(crate) enum Entry<Frame> {
    One(Frame),
    /// A run of frames that have all been listed before, each with its count in this run.
    Repeats(Vec<(Frame, u64)>),
}

/// A call stack, innermost first, with repeated frames folded so that deep recursion stays small.
pub(crate) struct FoldedStack<Frame> {
    entries: Vec<Entry<Frame>>,
    times_listed: BTreeMap<Frame, u8>,
    /// The index of the latest frame in the last `Repeats`. In a cycle of calls, the next frame is
    /// usually the one after it.
    cursor: usize,
}

/// The number of times that a frame is listed before further occurrences are folded.
const MAX_LISTINGS: u8 = 3;
/// The numbers of lines that are printed from the two ends of a long stack.
const INNERMOST_LINES: usize = 30;
const OUTERMOST_LINES: usize = 10;

impl<Frame> FoldedStack<Frame> {
    pub const fn new() -> Self {
        Self { entries: Vec::new(), times_listed: BTreeMap::new(), cursor: 0 }
    }

    pub fn entries(&self) -> &[Entry<Frame>] {
        &self.entries
    }
}

impl<Frame> Default for FoldedStack<Frame> {
    fn default() -> Self {
        Self::new()
    }
}

impl<Frame: Ord + Clone> FoldedStack<Frame> {
    #[inline]
    pub fn push(&mut self, frame: Frame) {
        // This is the fast path. An overflowed stack has millions of frames, and nearly all take
        // it.
        if let Some(Entry::Repeats(repeats)) = self.entries.last_mut() {
            self.cursor = if self.cursor + 1 < repeats.len() { self.cursor + 1 } else { 0 };
            if repeats[self.cursor].0 == frame {
                repeats[self.cursor].1 += 1;
                return;
            }
        }
        let listings = self.times_listed.entry(frame.clone()).or_default();
        if *listings < MAX_LISTINGS {
            *listings += 1;
            self.entries.push(Entry::One(frame));
        } else {
            self.repeat(frame, 1);
        }
    }

    fn repeat(&mut self, frame: Frame, count: u64) {
        let Some(Entry::Repeats(repeats)) = self.entries.last_mut() else {
            return self.entries.push(Entry::Repeats(vec![(frame, count)]));
        };
        self.cursor =
            repeats.iter().position(|(other, _)| *other == frame).unwrap_or(repeats.len());
        match repeats.get_mut(self.cursor) {
            Some((_, total)) => *total += count,
            None => repeats.push((frame, count)),
        }
    }
}

impl FoldedStack<usize> {
    /// Maps addresses to calls. `calls_at` returns the calls at an address, innermost first. An
    /// address in inlined code has several.
    pub fn resolved(&self, calls_at: impl Fn(usize) -> Vec<Call>) -> FoldedStack<Call> {
        let mut calls = FoldedStack::new();
        for entry in &self.entries {
            match entry {
                Entry::One(address) => {
                    calls_at(*address).into_iter().for_each(|call| calls.push(call))
                }
                Entry::Repeats(repeats) => {
                    for &(address, count) in repeats {
                        calls_at(address).into_iter().for_each(|call| calls.repeat(call, count));
                    }
                }
            }
        }
        calls
    }

    pub fn innermost(&self) -> Option<usize> {
        if let Some(Entry::One(address)) = self.entries.first() { Some(*address) } else { None }
    }

    /// Returns the address that repeats most often, which identifies a recursion.
    pub fn most_repeated(&self) -> Option<usize> {
        let repeats = self.entries.iter().flat_map(|entry| match entry {
            Entry::One(_) => &[][..],
            Entry::Repeats(repeats) => repeats,
        });
        repeats.max_by_key(|(_, count)| count).map(|&(address, _)| address)
    }
}

impl FoldedStack<Call> {
    /// Returns whether the stack shows more than the location of the error.
    pub fn has_callers(&self) -> bool {
        self.entries.len() > 1
    }

    /// Formats the stack as a heading and one line for each entry, but omits the middle of a long
    /// stack.
    pub fn text(&self) -> String {
        let mut lines: Vec<String> = self.entries.iter().map(Entry::text).collect();
        if lines.len() > INNERMOST_LINES + OUTERMOST_LINES + 1 {
            let middle = INNERMOST_LINES..lines.len() - OUTERMOST_LINES;
            let count: u64 = self.entries[middle.clone()].iter().map(Entry::count).sum();
            lines.splice(middle, [format!("… {count} more calls")]);
        }
        lines.iter().fold("call stack, innermost first:\n".into(), |text: String, line| {
            text + "  " + line + "\n"
        })
    }
}

impl Entry<Call> {
    fn count(&self) -> u64 {
        match self {
            Entry::One(_) => 1,
            Entry::Repeats(repeats) => repeats.iter().map(|(_, count)| count).sum(),
        }
    }

    fn text(&self) -> String {
        match self {
            Entry::One(Call { function, file, line, has_eliminated_recursion }) => {
                let remark = if *has_eliminated_recursion {
                    " (recursive calls were optimised into a loop; use -O0 to see them)"
                } else {
                    ""
                };
                format!("{function} at {file}:{line}{remark}")
            }
            Entry::Repeats(repeats) => {
                let count = self.count();
                let calls = if count == 1 { "call" } else { "calls" };
                format!(
                    "… {count} more {calls} of {}",
                    function_names(repeats.iter().map(|(call, _)| call))
                )
            }
        }
    }
}

/// Lists the first few distinct functions of `calls`, as in "`a`, `b` and `c`".
pub(crate) fn function_names<'a>(calls: impl Iterator<Item = &'a Call>) -> String {
    const MAX_NAMES: usize = 5;
    let mut names: Vec<String> = Vec::new();
    for name in calls.map(|call| format!("`{}`", call.function)) {
        if names.contains(&name) {
            continue;
        }
        if names.len() == MAX_NAMES {
            names.push("others".into());
            break;
        }
        names.push(name);
    }
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
}
