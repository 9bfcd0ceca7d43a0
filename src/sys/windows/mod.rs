//! Windows. `unix` documents the items; these files say what is different here.

mod directory;
mod files;
mod limits;
mod mapping;
mod names;
mod signals;
mod streams;
mod terminal;
mod threads;
mod user;

pub use directory::{DirectoryHandle, FileLocation};
pub use files::{FileExt, file_kind, open, seek_data};
pub use limits::limit;
pub use mapping::{Mapping, allow_mapping};
pub use names::{DEFAULT_LOCALE, SHELL_EXPANDS_WILDCARDS, os_str, os_string};
pub use signals::{
    ERASE_LINE, LINE_IS_DIRTY, erase_line_on_signals, exit_at_once, exit_if_reader_is_gone,
    fatal_signal, prepare_process,
};
pub use streams::{is_readable, pipe, stdin, stdout, wait_for_stdout};
pub use terminal::{is_in_background, terminal_columns};
pub use threads::Core;
pub use user::{
    cache_directory, create_private_directory, create_private_file, home_directory, home_of,
    host_name,
};
