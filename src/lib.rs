//! Classic string matching, streamed.

#[cfg(feature = "cli")]
mod input;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
mod pattern;
pub mod strings;
