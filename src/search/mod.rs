//! Drives chunks through a matcher: lines, context, counts, threads, order.

pub mod analyze;
