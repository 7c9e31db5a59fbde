//! A Boolean circuit in which equal gates are shared. An exclusive or is identified by the set of
//! other gates that it combines, so chains of them that compute the same function are shared too.
//! That alone proves the identities of CRCs, Gray codes and xorshifts, which are hard for SAT.

use std::ops::Not;
use std::rc::Rc;

use rustc_hash::FxHashMap;

/// An exclusive or of more gates than this is treated as a gate of its own, to bound the memory.
const MAX_XOR_OPERANDS: usize = 160;

/// The output of a gate, or its complement. The lowest bit says which.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bit(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    False,
    Free,
    And([Bit; 2]),
    Xor([Bit; 2]),
    /// Gives the second bit if the first is true, and otherwise the third.
    Select([Bit; 3]),
}

pub(super) struct Circuit {
    /// Each gate comes after its operands.
    pub gates: Vec<Gate>,
    shared: FxHashMap<Gate, Bit>,
    /// For an `Xor` gate, the sorted gates of other kinds whose exclusive or it is.
    xor_operands: FxHashMap<Bit, Rc<[Bit]>>,
    xor_of: FxHashMap<Rc<[Bit]>, Bit>,
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Bit {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn output_of(gate: usize) -> Self {
        Self(2 * gate as u32)
    }

    pub fn gate(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn inverted_if(self, is_inverted: bool) -> Self {
        Self(self.0 ^ u32::from(is_inverted))
    }

    pub fn as_constant(self) -> Option<bool> {
        (self.gate() == 0).then_some(self.is_inverted())
    }

    fn plain(self) -> Self {
        Self(self.0 & !1)
    }
}

impl Gate {
    pub fn operands(&self) -> &[Bit] {
        match self {
            Self::False | Self::Free => &[],
            Self::And(operands) | Self::Xor(operands) => operands,
            Self::Select(operands) => operands,
        }
    }
}

impl Circuit {
    pub fn new() -> Self {
        Self {
            gates: vec![Gate::False],
            shared: FxHashMap::default(),
            xor_operands: FxHashMap::default(),
            xor_of: FxHashMap::default(),
        }
    }

    pub fn free_bits(&mut self, count: u32) -> Vec<Bit> {
        (0..count).map(|_| self.push(Gate::Free)).collect()
    }

    fn push(&mut self, gate: Gate) -> Bit {
        self.gates.push(gate);
        Bit::output_of(self.gates.len() - 1)
    }

    fn share(&mut self, gate: Gate) -> Bit {
        self.shared.get(&gate).copied().unwrap_or_else(|| {
            let bit = self.push(gate);
            self.shared.insert(gate, bit);
            bit
        })
    }

    pub fn and(&mut self, left: Bit, right: Bit) -> Bit {
        match (left.min(right), left.max(right)) {
            (Bit::FALSE, _) => Bit::FALSE,
            (first, second) if first == !second => Bit::FALSE,
            (first, second) if first == Bit::TRUE || first == second => second,
            (first, second) => self.share(Gate::And([first, second])),
        }
    }

    pub fn or(&mut self, left: Bit, right: Bit) -> Bit {
        !self.and(!left, !right)
    }

    pub fn xor(&mut self, left: Bit, right: Bit) -> Bit {
        let pair = [left.min(right).plain(), left.max(right).plain()];
        let mut all = Vec::new();
        for bit in pair.into_iter().filter(|&bit| bit != Bit::FALSE) {
            all.extend_from_slice(self.xor_operands.get(&bit).map_or(&[bit][..], |bits| bits));
        }
        all.sort();
        let uncancelled = all.chunk_by(Bit::eq).filter(|copies| copies.len() == 1);
        let operands = Vec::from_iter(uncancelled.map(|copies| copies[0]));
        let bit = match operands[..] {
            [] => Bit::FALSE,
            [only] => only,
            _ if operands.len() > MAX_XOR_OPERANDS => self.share(Gate::Xor(pair)),
            _ if let Some(&bit) = self.xor_of.get(&operands[..]) => bit,
            _ => {
                let (bit, operands) = (self.push(Gate::Xor(pair)), Rc::<[Bit]>::from(operands));
                self.xor_operands.insert(bit, operands.clone());
                self.xor_of.insert(operands, bit);
                bit
            }
        };
        bit.inverted_if(left.is_inverted() != right.is_inverted())
    }

    pub fn select(&mut self, condition: Bit, if_true: Bit, if_false: Bit) -> Bit {
        if condition.is_inverted() {
            return self.select(!condition, if_false, if_true);
        }
        // Each arm is chosen only for one value of the condition.
        let [if_true, if_false] =
            [(if_true, Bit::TRUE), (if_false, Bit::FALSE)].map(|(arm, value)| {
                if arm.plain() == condition { value.inverted_if(arm.is_inverted()) } else { arm }
            });
        match (if_true, if_false) {
            _ if condition == Bit::FALSE || if_true == if_false => if_false,
            _ if if_true == !if_false => self.xor(condition, if_false),
            (Bit::FALSE, _) => self.and(!condition, if_false),
            (Bit::TRUE, _) => self.or(condition, if_false),
            (_, Bit::FALSE) => self.and(condition, if_true),
            (_, Bit::TRUE) => self.or(!condition, if_true),
            _ if if_true.is_inverted() => !self.select(condition, !if_true, !if_false),
            _ => self.share(Gate::Select([condition, if_true, if_false])),
        }
    }

    /// Returns how many gates read each gate, among those that `roots` depend on. A root counts as
    /// a reader too, so a gate is needed if its count is not zero.
    pub fn reader_counts(&self, roots: &[Bit]) -> Vec<u32> {
        let mut counts = vec![0; self.gates.len()];
        roots.iter().for_each(|root| counts[root.gate()] += 1);
        for (index, gate) in self.gates.iter().enumerate().rev() {
            if counts[index] > 0 {
                gate.operands().iter().for_each(|operand| counts[operand.gate()] += 1);
            }
        }
        counts
    }
}
