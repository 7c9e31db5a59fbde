//! The memory of the UDF reference interpreter. Each variable, array and tensor is a separate
//! block, so an access out of bounds is detected.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Value<'a> {
    /// Nothing has been stored here, or a function has ended without a result.
    Unset,
    Int(i32),
    Real(f64),
    String(&'a [u8]),
    Null,
    /// A pointer, or a tensor, which is the address of its first cell.
    Address(Address),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Address {
    pub block: usize,
    /// The offset within the block, in elements.
    pub offset: i64,
}

/// The error for a run that the interpreter cannot finish: the program takes too long, has a
/// run-time error, or does something that is not modelled, such as reading input.
pub(super) struct GaveUp;

#[derive(Default)]
pub(super) struct Memory<'a> {
    /// The contents of each block. The blocks of a function's locals and `objects` are emptied when
    /// it returns, but a tensor's cells are never freed.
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
    /// Returns the number that the next block will get. Blocks are numbered in order of allocation.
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
