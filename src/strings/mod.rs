//! The prefix function, the Z-array and what follows from them.
//!
//! Every function takes a slice of any symbol type, so a string can be studied by byte or by
//! character. Lengths and positions count symbols.
//!
//! ```
//! use zgrep::strings::period;
//!
//! let characters: Vec<char> = "étéété".chars().collect();
//! assert_eq!(period(&characters), 3);
//! assert_eq!(period("étéété".as_bytes()), 5);
//! ```

#[cfg(feature = "search")]
mod neighbours;
mod prefixes;
mod substrings;
mod suffix_array;
#[cfg(test)]
mod tests;

#[cfg(feature = "search")]
pub(crate) use neighbours::without_neighbours;
pub use prefixes::{equal_rotations, longest_common_prefix, period, prefix_function, z_array};
#[cfg(feature = "search")]
pub(crate) use substrings::Substrings;
pub use substrings::{distinct_substrings, longest_repeat};
