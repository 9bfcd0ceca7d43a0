//! The sections of the help.

pub const EVERYDAY: &str = "Everyday";
pub const PATTERNS: &str = "Patterns";
pub const OUTPUT: &str = "What to print";
pub const FIELDS: &str = "Fields and colour";
pub const CONTEXT: &str = "Context";
pub const FILES: &str = "Choosing files";
pub const READING: &str = "Reading files";
pub const RECORDS: &str = "Records and sequences";
pub const MODES: &str = "Other kinds of search";
pub const SPEED: &str = "Engines and speed";
pub const ABOUT: &str = "About";
