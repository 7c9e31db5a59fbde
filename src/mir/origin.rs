//! Where code comes from. Every instruction and terminator has an origin, and passes keep it.

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::listing::Provenance;
use crate::source::{Location, Span};

/// A place in the source, and the calls through which it was inlined.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Origin(u32);
entity_impl!(Origin, "origin");

impl Origin {
    /// What a new block's terminator has until it is set. The verifier refuses it.
    pub const UNSET: Self = Self(u32::MAX);
}

impl Default for Origin {
    fn default() -> Self {
        Self::UNSET
    }
}

/// The origins of a whole module.
#[derive(Clone, Default)]
pub(crate) struct Origins(PrimaryMap<Origin, OriginData>);

#[derive(Clone, Copy)]
enum OriginData {
    Written {
        file: u32,
        span: Span,
    },
    /// `body` and `call` may be inlined in turn. Sharing them keeps a long chain of calls cheap.
    /// `written` is where `body` leads in the end.
    Inlined {
        written: Origin,
        body: Origin,
        call: Origin,
    },
}

/// The outermost link of an origin.
pub(crate) enum OriginStep {
    Written(Location),
    Inlined { body: Origin, call: Origin },
}

impl Origins {
    pub fn written_at(&mut self, Location { file, span }: Location) -> Origin {
        self.0.push(OriginData::Written { file: file as u32, span })
    }

    /// The origin of a copy of `body` that takes the place of `call`.
    pub fn inlined(&mut self, body: Origin, call: Origin) -> Origin {
        let written = match self.0[body] {
            OriginData::Written { .. } => body,
            OriginData::Inlined { written, .. } => written,
        };
        self.0.push(OriginData::Inlined { written, body, call })
    }

    /// Where the code was written.
    pub fn location(&self, origin: Origin) -> Location {
        match self.0[origin] {
            OriginData::Written { file, span } => Location { file: file as usize, span },
            OriginData::Inlined { written, .. } => self.location(written),
        }
    }

    pub fn step(&self, origin: Origin) -> OriginStep {
        match self.0[origin] {
            OriginData::Written { .. } => OriginStep::Written(self.location(origin)),
            OriginData::Inlined { body, call, .. } => OriginStep::Inlined { body, call },
        }
    }

    /// The origin as a listing keeps it.
    pub fn provenance(&self, origin: Origin) -> Provenance {
        let written = self.location(origin);
        if let OriginData::Written { .. } = self.0[origin] {
            return written.into();
        }
        let mut calls: Vec<_> = self.path(origin).take(Provenance::MAX_CALLS + 1).collect();
        calls.pop();
        Provenance { written, calls }
    }

    /// The calls that were inlined, outermost first, and then where the code was written.
    pub fn path(&self, origin: Origin) -> impl Iterator<Item = Location> {
        let mut pending = vec![origin];
        std::iter::from_fn(move || {
            loop {
                let next = pending.pop()?;
                match self.0[next] {
                    OriginData::Written { .. } => return Some(self.location(next)),
                    OriginData::Inlined { body, call, .. } => pending.extend([body, call]),
                }
            }
        })
    }
}
