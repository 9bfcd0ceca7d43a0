//! A block's filter: a Bloom filter with one bit for each gram, or short substring, of its text.
//!
//! There is room for about two bits for each distinct gram, so one bit a gram is the best number.
//! A string is ruled out by the many grams that it has.
//!
//! A filter is built at a twentieth of its block's size, in time linear in that size. The share of
//! its bits that are then set tells how many distinct grams there are. If that is few, as in most
//! logs, it is *folded*: it is taken as equal stripes, and each stripe is wrapped around to a
//! smaller width.

mod builder;
mod grams;
mod shape;
mod syntax;

pub use builder::FilterBuilder;
pub use grams::Grams;
pub use shape::FilterShape;
pub use syntax::FieldSyntax;
