//! Shares files, and the parts of one file, among threads, and puts their results back in order.
//!
//! `files` calls the search of each input. `parts` and `order` are called by it, and import only
//! `select`, `input` and the budget.

pub mod files;
pub mod order;
pub mod parts;
mod queue;
