//! Which blocks of a file can hold a match, and how to reach them. Imports `input`.

pub struct Cache;
