//! The kind of unit that a search goes by, which gives each input its framer.

use std::sync::Arc;
use std::{fmt, io};

use super::chunk::{Framer, FramerRef};
use super::head::Head;

/// The framer of an input. The default is that of lines.
#[derive(Clone, Debug, Default)]
pub struct SharedFramer(Option<Arc<dyn Framer>>);

impl SharedFramer {
    pub fn new(framer: impl Framer + 'static) -> Self {
        Self(Some(Arc::new(framer)))
    }

    #[inline]
    pub fn get(&self) -> FramerRef<'_> {
        FramerRef(self.0.as_deref())
    }
}

/// Gives the framer for the text that starts with a head. `None` asks for a longer head, and stands
/// for lines if there can be none.
type Learn = dyn Fn(&Head) -> io::Result<Option<SharedFramer>> + Send + Sync;

/// What the units of every input are. The default is lines.
#[derive(Clone)]
pub enum UnitKind {
    /// All inputs have this framer.
    Fixed(SharedFramer),
    /// Each input's framer follows from its head.
    Learned(Arc<Learn>),
}

impl UnitKind {
    pub fn fixed(framer: impl Framer + 'static) -> Self {
        Self::Fixed(SharedFramer::new(framer))
    }

    pub fn learned(
        learn: impl Fn(&Head) -> io::Result<Option<SharedFramer>> + Send + Sync + 'static,
    ) -> Self {
        Self::Learned(Arc::new(learn))
    }

    pub fn needs_head(&self) -> bool {
        matches!(self, Self::Learned(_))
    }

    /// Whether a unit of some input may hold several lines.
    pub fn has_multiline_units(&self) -> bool {
        !matches!(self, Self::Fixed(SharedFramer(None)))
    }

    /// The framer for the text that starts with `head`, or `None` if that must grow first.
    pub fn framer(&self, head: Option<&Head>) -> io::Result<Option<SharedFramer>> {
        match (self, head) {
            (Self::Fixed(framer), _) => Ok(Some(framer.clone())),
            (Self::Learned(learn), Some(head)) => {
                Ok(learn(head)?.or_else(|| (!head.may_grow()).then(SharedFramer::default)))
            }
            (Self::Learned(_), None) => {
                Err(io::Error::other("its records cannot be found without the start of its text"))
            }
        }
    }
}

impl Default for UnitKind {
    fn default() -> Self {
        Self::Fixed(SharedFramer::default())
    }
}

impl fmt::Debug for UnitKind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Fixed(framer) => framer.fmt(formatter),
            Self::Learned(_) => formatter.write_str("Learned"),
        }
    }
}
