//! The memory of the survey's evaluator. Each variable, array and tensor is a block of its own, so
//! a pointer that leaves its block is caught.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Value<'a> {
    /// Nothing has been stored here, or a function has ended without a result.
    Unset,
    Int(i32),
    Real(f64),
    String(&'a [u8]),
    Null,
    /// A pointer, or the first cell of a tensor.
    Address(Address),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Address {
    pub block: usize,
    /// In elements.
    pub offset: i64,
}

/// The evaluator cannot follow: the program takes too long, faults, or needs a real machine.
pub(super) struct GaveUp;

#[derive(Default)]
pub(super) struct Memory<'a> {
    /// A block is emptied when its function returns.
    blocks: Vec<Vec<Value<'a>>>,
}

impl Address {
    pub fn moved(self, elements: i64) -> Self {
        Self { offset: self.offset.saturating_add(elements), ..self }
    }
}

impl Value<'_> {
    pub fn int(self) -> Result<i32, GaveUp> {
        if let Value::Int(number) = self { Ok(number) } else { Err(GaveUp) }
    }

    pub fn real(self) -> Result<f64, GaveUp> {
        if let Value::Real(number) = self { Ok(number) } else { Err(GaveUp) }
    }

    pub fn address(self) -> Result<Address, GaveUp> {
        if let Value::Address(address) = self { Ok(address) } else { Err(GaveUp) }
    }
}

impl<'a> Memory<'a> {
    /// Blocks are numbered in the order in which they are made.
    pub fn next_block(&self) -> usize {
        self.blocks.len()
    }

    pub fn allocate(&mut self, values: Vec<Value<'a>>) -> Address {
        self.blocks.push(values);
        Address { block: self.blocks.len() - 1, offset: 0 }
    }

    pub fn free(&mut self, address: Address) {
        self.blocks[address.block] = Vec::new();
    }

    pub fn at(&mut self, Address { block, offset }: Address) -> Result<&mut Value<'a>, GaveUp> {
        self.blocks[block].get_mut(usize::try_from(offset).or(Err(GaveUp))?).ok_or(GaveUp)
    }

    pub fn cells(&self, tensor: Value) -> Result<Vec<f64>, GaveUp> {
        self.blocks[tensor.address()?.block].iter().map(|cell| cell.real()).collect()
    }
}
