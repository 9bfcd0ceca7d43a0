//! Shares files, and the parts of one file, among threads, and puts their results back in order.

pub mod files;
pub mod order;
pub mod parts;
mod queue;
