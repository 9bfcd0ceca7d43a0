//! Turns what the user typed into a matcher: which engine, which regex.

mod line;
pub mod locale;
