//! Widening: translates the scalar instructions of a flattened body into vector instructions.
//!
//! One *vector iteration* runs several scalar iterations, one in each lane. A [`Stream`] is the
//! sequence of addresses that one load or store accesses. A bool becomes a *mask*, whose lanes have
//! all bits set for true and all clear for false.

use rustc_hash::FxHashMap;

use super::VectorPlan;
use super::body::{FlatBody, FlatInstruction, Stream};
use crate::mir::{BinaryOperator, Lane, Operation, Place, Type, UnaryOperator, VECTOR_SIZE, Value};
use crate::opt::analysis::countable_loops::CountableLoop;
use crate::opt::guard::Guard;

/// The vector form of a scalar value, with one lane for each scalar iteration. It consists of
/// several vectors if the value is wider than the narrowest type in the loop.
pub(super) type Vectors = Vec<Value>;

/// The order of the scalar iterations in the lanes. It matches the direction in which most accesses
/// move through memory, so that those loads and stores do not need to reverse their lanes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Upwards,
    Downwards,
}

impl Direction {
    fn of(body: &FlatBody) -> Self {
        let votes: i64 = body.streams().map(|stream| stream.address.stride.signum()).sum();
        if votes >= 0 { Self::Upwards } else { Self::Downwards }
    }

    pub fn sign(self) -> i64 {
        if self == Self::Upwards { 1 } else { -1 }
    }
}

pub(super) struct Widener<'a, 'f> {
    pub guard: &'a mut Guard<'f>,
    /// The vector form, in the current vector iteration, of each value that is not invariant.
    pub vectors: FxHashMap<Value, Vectors>,
    countable: &'a CountableLoop,
    plan: &'a VectorPlan,
    pub direction: Direction,
}

impl<'a, 'f> Widener<'a, 'f> {
    pub fn new(
        guard: &'a mut Guard<'f>,
        countable: &'a CountableLoop,
        plan: &'a VectorPlan,
    ) -> Self {
        let direction = Direction::of(&plan.body);
        Self { guard, vectors: FxHashMap::default(), countable, plan, direction }
    }

    /// Emits one vector iteration, which is copy number `part` in the unrolled body. `index` is the
    /// number of the first scalar iteration of that body, multiplied by the direction's sign.
    pub fn widen_body(&mut self, index: Value, part: u32) {
        let own_origin = self.guard.builder.origin;
        for instruction in &self.plan.body.instructions {
            match *instruction {
                FlatInstruction::Compute { result, ref operation, origin } => {
                    self.guard.builder.origin = origin;
                    let vectors = self.compute(operation);
                    self.vectors.insert(result, vectors);
                }
                FlatInstruction::Load { result, .. }
                    if self.countable.evolution.is_invariant(result) => {}
                FlatInstruction::Load { result, ref from } => {
                    let vectors = self.load(from, index, part);
                    self.vectors.insert(result, vectors);
                }
                FlatInstruction::Store { value, condition, ref to } => {
                    self.store(value, condition, to, index, part)
                }
            }
        }
        self.guard.builder.origin = own_origin;
    }

    fn type_of(&self, value: Value) -> Type {
        self.guard.builder.function().type_of(value)
    }

    fn vector_count(&self, lane: Type) -> u32 {
        self.plan.vectorisation_factor * lane.size() / VECTOR_SIZE
    }

    /// Broadcasts a scalar to all lanes. The back ends hoist an invariant splat out of the loop.
    pub fn splat(&mut self, scalar: Value) -> Vectors {
        let vector = self.guard.builder.unary(UnaryOperator::Splat, scalar);
        vec![vector; self.vector_count(self.type_of(scalar)) as usize]
    }

    /// Returns the values of an induction variable in the first vector iteration.
    pub fn initial_induction_vectors(&mut self, induction: Value, stride: i64) -> Vectors {
        let ty = self.type_of(induction);
        let lanes = i64::from(VECTOR_SIZE / ty.size());
        let first_lanes_iteration = if self.direction == Direction::Upwards {
            0
        } else {
            i64::from(self.plan.vectorisation_factor) - 1
        };
        let starts = self.splat(self.guard.first_value(induction));
        let builder = &mut self.guard.builder;
        let stride_between_lanes = builder.integer(ty, stride.wrapping_mul(self.direction.sign()));
        let ramp = builder.unary(UnaryOperator::Ramp, stride_between_lanes);
        let mut vectors = Vec::new();
        for (number, start) in (0..).zip(starts) {
            let iteration = first_lanes_iteration + number * lanes * self.direction.sign();
            let offsets = builder.integer(ty, stride.wrapping_mul(iteration));
            let offsets = builder.unary(UnaryOperator::Splat, offsets);
            let offsets = builder.binary(BinaryOperator::Add, ramp, offsets);
            vectors.push(builder.binary(BinaryOperator::Add, start, offsets));
        }
        vectors
    }

    pub fn advance(&mut self, induction: Value, amount: i64) {
        let amount = self.guard.builder.integer(self.type_of(induction), amount);
        let vectors = self.compute(&Operation::Binary(BinaryOperator::Add, induction, amount));
        self.vectors.insert(induction, vectors);
    }

    /// Returns the vector form of a value that is not a bool, and broadcasts it if it is invariant.
    fn operand(&mut self, value: Value) -> Vectors {
        self.vectors
            .get(&value)
            .cloned()
            .unwrap_or_else(|| self.splat(self.guard.first_value(value)))
    }

    /// Returns the vector form of a bool, as masks with the given lane type.
    fn mask(&mut self, truth: Value, lane: Lane) -> Vectors {
        let Some(masks) = self.vectors.get(&truth) else {
            let truth = self.guard.first_value(truth);
            let [set, clear] = [-1, 0].map(|bits| self.guard.builder.integer(lane.scalar(), bits));
            let bits = self.guard.builder.select(truth, set, clear);
            return self.splat(bits);
        };
        self.resized(masks.clone(), lane)
    }

    /// Returns the lane type of a bool's existing masks, or the narrowest lane type in the loop if
    /// the bool is invariant.
    fn natural_lane(&self, truth: Value) -> Lane {
        let existing = self.vectors.get(&truth).and_then(|masks| self.type_of(masks[0]).lane());
        let narrowest =
            Lane::ALL.into_iter().find(|lane| lane.per_vector() == self.plan.vectorisation_factor);
        existing.or(narrowest).unwrap_or(Lane::I64)
    }

    /// Converts vectors of signed integers or masks to a wider or narrower lane type.
    fn resized(&mut self, mut vectors: Vectors, lane: Lane) -> Vectors {
        let wanted = self.vector_count(lane.scalar()) as usize;
        let builder = &mut self.guard.builder;
        while vectors.len() < wanted {
            let halves = [UnaryOperator::WidenLowLanes, UnaryOperator::WidenHighLanes];
            vectors = vectors
                .into_iter()
                .flat_map(|vector| halves.map(|half| builder.unary(half, vector)))
                .collect();
        }
        while vectors.len() > wanted {
            vectors = vectors
                .chunks(2)
                .map(|pair| builder.binary(BinaryOperator::Pack, pair[0], pair[1]))
                .collect();
        }
        vectors
    }

    fn compute(&mut self, operation: &Operation) -> Vectors {
        match *operation {
            Operation::Unary(operator, operand) => self.unary(operator, operand),
            // Cranelift turns multiplication by a power of two into a shift only for scalars.
            Operation::Binary(BinaryOperator::Multiply, left, factor)
                if let Some(number @ 1..) = self.guard.builder.function().as_integer(factor)
                    && number.count_ones() == 1 =>
            {
                let count = self.guard.builder.integer(self.type_of(factor), number.ilog2().into());
                self.compute(&Operation::Binary(BinaryOperator::ShiftLeft, left, count))
            }
            Operation::Binary(operator, left, right) => {
                let is_integer_division = operator.is_division() && self.type_of(left).is_integer();
                let left = self.operand(left);
                let right = if operator.is_shift() || is_integer_division {
                    vec![self.guard.first_value(right); left.len()]
                } else {
                    self.operand(right)
                };
                left.into_iter()
                    .zip(right)
                    .map(|(left, right)| self.guard.builder.binary(operator, left, right))
                    .collect()
            }
            Operation::Compare(comparison, left, right) => {
                let pairs = self.operand(left).into_iter().zip(self.operand(right));
                pairs
                    .map(|(left, right)| self.guard.builder.compare(comparison, left, right))
                    .collect()
            }
            Operation::Select(condition, left, right) => self.select(condition, left, right),
            _ => unreachable!("`lanes` rejects any other operation"),
        }
    }

    fn unary(&mut self, operator: UnaryOperator, operand: Value) -> Vectors {
        let (operator, vectors) = match operator {
            // A true lane of a mask is -1, so negating it produces 1.
            UnaryOperator::FromBool => (UnaryOperator::Negate, self.mask(operand, Lane::I32)),
            UnaryOperator::ToFloat => {
                let integers = self.operand(operand);
                (operator, self.resized(integers, Lane::I64))
            }
            _ if self.type_of(operand) == Type::Bool => {
                (operator, self.mask(operand, self.natural_lane(operand)))
            }
            _ => (operator, self.operand(operand)),
        };
        vectors.into_iter().map(|vector| self.guard.builder.unary(operator, vector)).collect()
    }

    fn select(&mut self, condition: Value, left: Value, right: Value) -> Vectors {
        let function = self.guard.builder.function();
        let right_is_zero =
            function.as_integer(right) == Some(0) || function.as_bool(right) == Some(false);
        let (lane, [left, right]) = match Lane::of(self.type_of(left)) {
            Some(lane) => (lane.mask(), [left, right].map(|value| self.operand(value))),
            None => {
                let lane = self.natural_lane(condition);
                (lane, [left, right].map(|truth| self.mask(truth, lane)))
            }
        };
        let masks = self.mask(condition, lane);
        let builder = &mut self.guard.builder;
        let select = |index: usize| {
            if right_is_zero {
                builder.binary(BinaryOperator::And, masks[index], left[index])
            } else {
                builder.select(masks[index], left[index], right[index])
            }
        };
        (0..masks.len()).map(select).collect()
    }

    /// Returns the places of the vectors that a stream accesses in vector iteration `part`, in
    /// order of increasing address.
    fn places(&mut self, stream: &Stream, index: Value, part: u32) -> Vec<Place> {
        let stride = stream.address.stride;
        let base = self.guard.first_pointer(&stream.address.without_constant());
        let distance = self.guard.times(index, stride * self.direction.sign());
        let address = self.guard.builder.binary(BinaryOperator::Offset, base, distance);
        let first_iteration = part * self.plan.vectorisation_factor;
        let lowest_iteration = if stride < 0 {
            first_iteration + self.plan.vectorisation_factor - 1
        } else {
            first_iteration
        };
        let lowest = (stream.address.constant + stride * i64::from(lowest_iteration)) as i32;
        let offsets = (0..self.vector_count(stream.element_type))
            .map(|number| lowest + (number * VECTOR_SIZE) as i32);
        offsets.map(|offset| Place::Memory { address, offset, access: stream.access }).collect()
    }

    /// Converts vectors from lane order to the stream's order in memory, or back.
    fn reordered(&mut self, stream: &Stream, vectors: Vectors) -> Vectors {
        if stream.address.stride.signum() == self.direction.sign() {
            return vectors;
        }
        vectors
            .into_iter()
            .rev()
            .map(|vector| self.guard.builder.unary(UnaryOperator::ReverseLanes, vector))
            .collect()
    }

    fn load(&mut self, from: &Stream, index: Value, part: u32) -> Vectors {
        self.guard.builder.origin = from.origin;
        let places = self.places(from, index, part);
        if from.address.stride == 0 {
            let shared = self.guard.builder.load(places[0], from.element_type);
            return self.splat(shared);
        }
        let vectors = places
            .into_iter()
            .map(|place| self.guard.builder.load(place, from.element_type.vector()))
            .collect();
        self.reordered(from, vectors)
    }

    fn store(
        &mut self,
        value: Value,
        condition: Option<Value>,
        to: &Stream,
        index: Value,
        part: u32,
    ) {
        self.guard.builder.origin = to.origin;
        let places = self.places(to, index, part);
        let vectors = self.operand(value);
        let stores = places.into_iter().zip(self.reordered(to, vectors));
        let (Some(condition), Some(lane)) = (condition, Lane::of(to.element_type)) else {
            return stores.for_each(|(place, vector)| self.guard.builder.store(place, vector));
        };
        // A predicated store is a load, a select and a store, so inactive lanes keep their values.
        // That writes to memory which the scalar loop might never write, and which may be
        // read-only, so the store is skipped if no lane is active.
        let masks = self.mask(condition, lane.mask());
        for ((place, vector), mask) in stores.zip(self.reordered(to, masks)) {
            let builder = &mut self.guard.builder;
            let [changed, done] = builder.new_blocks();
            let is_changed = builder.unary(UnaryOperator::AnyLane, mask);
            builder.branch(is_changed, changed, done);
            builder.switch_to(changed);
            let old = builder.load(place, to.element_type.vector());
            let new = builder.select(mask, vector, old);
            builder.store(place, new);
            builder.fall_into(done);
        }
    }
}
