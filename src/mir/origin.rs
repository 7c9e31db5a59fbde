//! Source locations for the IR. Every instruction and terminator has an origin, which passes keep.

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::listing::Provenance;
use crate::source::{Location, Span};

/// A location in the source, together with the calls through which the code was inlined.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Origin(u32);
entity_impl!(Origin, "origin");

impl Origin {
    /// The origin of a new block's terminator until it is set. The verifier rejects it.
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
    /// Code from `body` that was inlined at `call`. Both may be inlined origins themselves, and
    /// sharing them keeps a long chain of calls cheap. `written` caches the `Written` origin at the
    /// end of the chain of bodies.
    Inlined {
        written: Origin,
        body: Origin,
        call: Origin,
    },
}

/// One level of an origin's structure, as [`Origins::step`] returns it.
pub(crate) enum OriginStep {
    Written(Location),
    Inlined { body: Origin, call: Origin },
}

impl Origins {
    pub fn written_at(&mut self, Location { file, span }: Location) -> Origin {
        self.0.push(OriginData::Written { file: file as u32, span })
    }

    /// Creates the origin for code from `body` that is inlined at `call`.
    pub fn inlined(&mut self, body: Origin, call: Origin) -> Origin {
        let written = match self.0[body] {
            OriginData::Written { .. } => body,
            OriginData::Inlined { written, .. } => written,
        };
        self.0.push(OriginData::Inlined { written, body, call })
    }

    /// Returns the location where the code was written, ignoring any inlining.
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

    /// Converts an origin to the form that listings store.
    pub fn provenance(&self, origin: Origin) -> Provenance {
        let written = self.location(origin);
        if let OriginData::Written { .. } = self.0[origin] {
            return written.into();
        }
        let mut calls: Vec<_> = self.path(origin).take(Provenance::MAX_CALLS + 1).collect();
        calls.pop();
        Provenance { written, calls }
    }

    /// Returns the locations of the inlined calls, outermost first, and then that of the code
    /// itself.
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
