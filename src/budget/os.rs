pub use crate::sys::Core;
